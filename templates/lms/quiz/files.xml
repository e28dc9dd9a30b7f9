<?xml version="1.0" encoding="UTF-8"?>
<files>
{% for figure in figures %}
  <file id="{{ loop.index }}">
    <contenthash>{{ figure.hash }}</contenthash>
    <contextid>30</contextid>
    <component>question</component>
    <filearea>{{ figure.area }}</filearea>
    <itemid>{{ figure.question_id }}</itemid>
    <filepath>/</filepath>
    <filename>{{ figure.name }}</filename>
    <filesize>{{ figure.image.data | length }}</filesize>
    <mimetype>{{ figure.image.media_type }}</mimetype>
    <status>0</status>
    <timecreated>{{ now }}</timecreated>
    <timemodified>{{ now }}</timemodified>
    <sortorder>0</sortorder>
{% for name in ("userid", "source", "author", "license", "repositorytype", "repositoryid", "reference") %}
    <{{ name }}>$@NULL@$</{{ name }}>
{% endfor %}
  </file>
{% endfor %}
</files>
