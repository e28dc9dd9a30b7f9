<?xml version="1.0" encoding="UTF-8"?>
<activity id="1" moduleid="1" modulename="quiz" contextid="30">
  <quiz id="1">
    <name>{{ title }}</name>
    <intro>{% filter forceescape %}{% if record.header.duration %}<p>{{ duration }}</p>{% endif %}{% for line in record.header.instructions.splitlines() if line.strip() %}<p>{{ line }}</p>{% endfor %}{% endfilter %}</intro>
    <introformat>1</introformat>
    <timeopen>{{ opens }}</timeopen>
    <timeclose>{{ closes }}</timeclose>
    <timelimit>{{ minutes * 60 }}</timelimit>
    <overduehandling>autosubmit</overduehandling>
    <graceperiod>0</graceperiod>
    <preferredbehaviour>deferredfeedback</preferredbehaviour>
    <attempts_number>1</attempts_number>
    <grademethod>1</grademethod>
    <decimalpoints>2</decimalpoints>
    <questiondecimalpoints>-1</questiondecimalpoints>
{% for what, when in reviews.items() %}
    <review{{ what }}>{{ when }}</review{{ what }}>
{% endfor %}
    <questionsperpage>1</questionsperpage>
    <navmethod>free</navmethod>
    <shuffleanswers>0</shuffleanswers>
    <sumgrades>{{ points }}</sumgrades>
    <grade>{{ total }}</grade>
    <timecreated>{{ now }}</timecreated>
    <timemodified>{{ now }}</timemodified>
    <password></password>
    <subnet></subnet>
    <browsersecurity>-</browsersecurity>
    <question_instances>
{% for slot in slots %}
      <question_instance id="{{ loop.index }}">
        <quizid>1</quizid>
        <slot>{{ loop.index }}</slot>
        <page>{{ loop.index }}</page>
        <requireprevious>0</requireprevious>
        <maxmark>{{ slot.category.points }}</maxmark>
        <question_set_reference id="{{ loop.index }}">
          <usingcontextid>30</usingcontextid>
          <component>mod_quiz</component>
          <questionarea>slot</questionarea>
          <questionscontextid>30</questionscontextid>
          <filtercondition>{{ slot.condition }}</filtercondition>
        </question_set_reference>
      </question_instance>
{% endfor %}
    </question_instances>
    <sections>
      <section id="1"><firstslot>1</firstslot><heading></heading><shufflequestions>0</shufflequestions></section>
    </sections>
  </quiz>
</activity>
