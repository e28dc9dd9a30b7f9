<?xml version="1.0" encoding="UTF-8"?>
{# Moodle makes the grade item itself, from the quiz. #}
<activity_gradebook><grade_items></grade_items></activity_gradebook>
