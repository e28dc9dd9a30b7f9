<?xml version="1.0" encoding="UTF-8"?>
{% macro cdata(html) %}<![CDATA[{{ html.replace("]]>", "]]&gt;") | safe }}]]>{% endmacro %}
<quiz>
{% for category, questions in categories.items() %}
  <question type="category">
    <category><text>{{ category }}</text></category>
  </question>
{% for question in questions %}
  <question type="cloze">
    <name><text>{{ question.name }}</text></name>
    <questiontext format="html">
      <text>{{ cdata(question.source) }}</text>
{% for name, image in question.files.items() %}
      <file name="{{ name }}" path="/" encoding="base64">{{ base64(image.data).decode() }}</file>
{% endfor %}
    </questiontext>
    <generalfeedback format="html">
      <text>{{ cdata(question.solution) }}</text>
{% for name, image in question.solution_files.items() %}
      <file name="{{ name }}" path="/" encoding="base64">{{ base64(image.data).decode() }}</file>
{% endfor %}
    </generalfeedback>
    <idnumber>{{ question.reference }}</idnumber>
  </question>
{% endfor %}
{% endfor %}
</quiz>
