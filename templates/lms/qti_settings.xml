<?xml version="1.0" encoding="UTF-8"?>
<quiz identifier="{{ quiz }}" xmlns="http://canvas.instructure.com/xsd/cccv1p0">
  <title>{{ title }}</title>
  <quiz_type>assignment</quiz_type>
  <points_possible>{{ items | sum(attribute="points") | round(6) }}</points_possible>
  <shuffle_answers>false</shuffle_answers>
{% if minutes %}
  <time_limit>{{ minutes }}</time_limit>
{% endif %}
  <allowed_attempts>1</allowed_attempts>
  <scoring_policy>keep_highest</scoring_policy>
  <one_question_at_a_time>false</one_question_at_a_time>
  {# Or the first student to finish would hold the worked solution of a shared version. #}
  <hide_results>always</hide_results>
  <show_correct_answers>false</show_correct_answers>
  <available>false</available>
</quiz>
