<?xml version="1.0" encoding="UTF-8"?>
<module id="1" version="2024100700">
  <modulename>quiz</modulename>
  <sectionid>1</sectionid>
  <sectionnumber>1</sectionnumber>
  <idnumber></idnumber>
  <added>{{ now }}</added>
  <score>0</score>
  <indent>0</indent>
  <visible>1</visible>
  <visibleoncoursepage>1</visibleoncoursepage>
  <visibleold>1</visibleold>
  <groupmode>0</groupmode>
  <groupingid>0</groupingid>
  <completion>0</completion>
  <completiongradeitemnumber>$@NULL@$</completiongradeitemnumber>
  <completionview>0</completionview>
  <completionexpected>0</completionexpected>
  <availability>$@NULL@$</availability>
  <showdescription>0</showdescription>
  {# In an English interface, Moodle would mark 12,5 wrong. #}
  <lang>{{ record.lang }}</lang>
</module>
