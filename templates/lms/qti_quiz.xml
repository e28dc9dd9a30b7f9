<?xml version="1.0" encoding="UTF-8"?>
{% macro field(label, entry) %}
<qtimetadatafield><fieldlabel>{{ label }}</fieldlabel><fieldentry>{{ entry }}</fieldentry></qtimetadatafield>
{%- endmacro %}
{% macro right_if() %}
          <respcondition continue="No">
            <conditionvar>
{{ caller() }}            </conditionvar>
            <setvar action="Set" varname="SCORE">100</setvar>
          </respcondition>
{% endmacro %}
<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2">
  <assessment ident="{{ quiz }}" title="{{ title }}">
    <qtimetadata>{{ field("qmd_timelimit", minutes) if minutes else "" }}{{ field("cc_maxattempts", 1) }}</qtimetadata>
    <section ident="root_section">
{% for item in items %}
{% set ident = quiz ~ "_" ~ item.name %}
      <item ident="{{ ident }}" title="{{ item.title }}">
        <itemmetadata>
          <qtimetadata>
            {{ field("question_type", item.kind) }}
            {{ field("points_possible", item.points) }}
          </qtimetadata>
        </itemmetadata>
        <presentation>
          <material><mattext texttype="text/html">{{ item.text }}</mattext></material>
{% if item.options %}
          <response_lid ident="response1" rcardinality="{{ "Multiple" if item.kind == "multiple_answers_question" else "Single" }}">
            <render_choice>
{% for option in item.options %}
              <response_label ident="{{ ident }}_{{ loop.index0 }}"><material><mattext texttype="text/plain">{{ option }}</mattext></material></response_label>
{% endfor %}
            </render_choice>
          </response_lid>
{% elif item.kind != "text_only_question" %}
          <response_str ident="response1" rcardinality="Single">
            <render_fib{% if item.bounds %} fibtype="Decimal"{% endif %}><response_label ident="answer1"/></render_fib>
          </response_str>
{% endif %}
        </presentation>
{% if item.kind != "text_only_question" %}
        <resprocessing>
          <outcomes><decvar varname="SCORE" vartype="Decimal" minvalue="0" maxvalue="100"/></outcomes>
          <respcondition continue="Yes">
            <conditionvar><other/></conditionvar>
            <displayfeedback feedbacktype="Response" linkrefid="general_fb"/>
          </respcondition>
{% for middle, lowest, highest in item.bounds %}
{% call right_if() %}
              <or>
                <varequal respident="response1">{{ middle }}</varequal>
                <and>
                  <vargte respident="response1">{{ lowest }}</vargte>
                  <varlte respident="response1">{{ highest }}</varlte>
                </and>
              </or>
{% endcall %}
{% endfor %}
{% if item.kind == "multiple_answers_question" %}
{% call right_if() %}
              <and>
{% for option in item.options %}
{% set is_right = loop.index0 in item.rights %}
                {% if not is_right %}<not>{% endif %}<varequal respident="response1">{{ ident }}_{{ loop.index0 }}</varequal>{% if not is_right %}</not>{% endif +%}
{% endfor %}
              </and>
{% endcall %}
{% elif item.options or item.words %}
{% call right_if() %}
{% for answer in item.words or [ident ~ "_" ~ item.rights[0]] %}
              <varequal respident="response1">{{ answer }}</varequal>
{% endfor %}
{% endcall %}
{% elif not item.bounds %}
          <respcondition continue="No"><conditionvar><other/></conditionvar></respcondition>
{% endif %}
        </resprocessing>
        <itemfeedback ident="general_fb">
          <flow_mat><material><mattext texttype="text/html">{{ item.solution }}</mattext></material></flow_mat>
        </itemfeedback>
{% endif %}
      </item>
{% endfor %}
    </section>
  </assessment>
</questestinterop>
