<?xml version="1.0" encoding="UTF-8"?>
{% macro category(id, name, parent) %}
<question_category id="{{ id }}">
<name>{{ name }}</name><contextid>30</contextid><contextlevel>70</contextlevel><contextinstanceid>1</contextinstanceid>
<info></info><infoformat>0</infoformat><stamp>pignon+{{ record.id }}+{{ now }}+{{ id }}</stamp>
<parent>{{ parent }}</parent><sortorder>999</sortorder><idnumber>$@NULL@$</idnumber>
<question_bank_entries>
{{ caller() }}</question_bank_entries>
</question_category>
{% endmacro %}
{% macro entry(id, category, parent, kind, name, text, points, solution="", idnumber="$@NULL@$") %}
<question_bank_entry id="{{ id }}">
<questioncategoryid>{{ category }}</questioncategoryid><idnumber>{{ idnumber }}</idnumber><ownerid>$@NULL@$</ownerid>
<question_version><question_versions id="{{ id }}"><version>1</version><status>ready</status><questions>
<question id="{{ id }}">
<parent>{{ parent }}</parent><name>{{ name }}</name>
<questiontext>{{ text }}</questiontext><questiontextformat>1</questiontextformat>
<generalfeedback>{{ solution }}</generalfeedback><generalfeedbackformat>1</generalfeedbackformat>
<defaultmark>{{ points }}</defaultmark><penalty>0</penalty><qtype>{{ kind }}</qtype><length>1</length>
<stamp>pignon+{{ record.id }}+{{ now }}+{{ id }}</stamp><timecreated>{{ now }}</timecreated><timemodified>{{ now }}</timemodified>
<createdby>$@NULL@$</createdby><modifiedby>$@NULL@$</modifiedby>
<plugin_qtype_{{ kind }}_question>
{{ caller() }}</plugin_qtype_{{ kind }}_question>
</question>
</questions></question_versions></question_version>
</question_bank_entry>
{% endmacro %}
{% macro box(id, part) %}
{# Moodle tries the answers in the order of their ids. #}
{% set first = id * answers_per_box %}
<answers>
{% for each in part.alternatives %}
<answer id="{{ first + loop.index }}"><answertext>{{ each.answer }}</answertext><answerformat>{{ 1 if part.kind == "multichoice" else 0 }}</answerformat><fraction>{{ each.share }}</fraction><feedback>{{ each.feedback }}</feedback><feedbackformat>1</feedbackformat></answer>
{% endfor %}
</answers>
{% if part.kind == "numerical" %}
<numerical_options><numerical_option id="{{ id }}"><showunits>3</showunits><unitsleft>0</unitsleft><unitgradingtype>0</unitgradingtype><unitpenalty>1</unitpenalty></numerical_option></numerical_options>
<numerical_records>
{% for each in part.alternatives %}
<numerical_record id="{{ first + loop.index }}"><answer>{{ first + loop.index }}</answer><tolerance>{{ each.margin }}</tolerance></numerical_record>
{% endfor %}
</numerical_records>
{% elif part.kind == "multichoice" %}
<multichoice id="{{ id }}"><layout>0</layout><single>1</single><shuffleanswers>0</shuffleanswers>
{% for name in ("correctfeedback", "partiallycorrectfeedback", "incorrectfeedback") %}
<{{ name }}></{{ name }}><{{ name }}format>1</{{ name }}format>
{% endfor %}
<answernumbering>0</answernumbering><shownumcorrect>0</shownumcorrect><showstandardinstruction>0</showstandardinstruction></multichoice>
{% else %}
<shortanswer id="{{ id }}"><usecase>0</usecase></shortanswer>
{% endif %}
{% endmacro %}
<question_categories>
{% call category(top, "top", 0) %}{% endcall %}
{% for slot in slots %}
{% call category(slot.category_id, slot.category.name, top) %}
{% for id, cloze, part_ids in slot.questions %}
{% call entry(id, slot.category_id, 0, "multianswer", cloze.name, cloze.numbered_text, slot.category.points, cloze.solution, cloze.reference) %}
<multianswer id="{{ id }}"><question>{{ id }}</question><sequence>{{ part_ids | join(",") }}</sequence></multianswer>
{% endcall %}
{% for part in cloze.parts %}
{% set part_id = part_ids[loop.index0] %}
{% call entry(part_id, slot.category_id, id, part.kind, cloze.name, part.source, part.points) %}
{{ box(part_id, part) -}}
{% endcall %}
{% endfor %}
{% endfor %}
{% endcall %}
{% endfor %}
</question_categories>
