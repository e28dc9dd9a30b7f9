<?xml version="1.0" encoding="UTF-8"?>
<inforef>
  <question_categoryref>
    <question_category><id>{{ top }}</id></question_category>
{% for slot in slots %}
    <question_category><id>{{ slot.category_id }}</id></question_category>
{% endfor %}
  </question_categoryref>
</inforef>
