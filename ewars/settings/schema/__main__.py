from ewars.core.atomic import write_text
from ewars.settings.schema.beside import SHIPPED_SCHEMA
from ewars.settings.schema.generate import schema_text

write_text(SHIPPED_SCHEMA, schema_text())
