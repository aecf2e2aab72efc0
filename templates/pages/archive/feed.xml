<?xml version="1.0" encoding="utf-8"?>
{% set base = project.settings.url ~ "/" if project.settings.url else "" %}
{% macro label() %}{% if project.settings.simulated %}{{ msg("Simulated data.") }} {% endif %}{% endmacro %}
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="{{ site.language.code|replace("_", "-") }}">
<id>{{ id }}</id>
<title>{{ label() }}{{ project.title }}</title>
<updated>{{ updated.isoformat() }}</updated>
<author><name>{{ project.settings.publisher or project.title }}</name></author>
<link rel="self" href="{{ base }}feed.xml"/>
<link href="{{ base }}index.html"/>
{% for entry in entries %}
<entry>
<id>{{ entry.id }}</id>
<title>{{ label() }}{{ entry.title }}</title>
<updated>{{ entry.made.isoformat() }}</updated>
<link href="{{ base }}{{ entry.page or "archive/" ~ entry.week ~ ".html" }}"/>
<summary>{{ entry.summary }}</summary>
</entry>
{% endfor %}
</feed>
