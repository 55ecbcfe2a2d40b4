"""Runs bfrt_python scripts against a `bfrt` that has only the tables, fields and choices of the SDE's schemas.

Usage: bfrt_stand_in.py OPEN_P4STUDIO SCRIPT...   It prints the tables' entries as JSON.
"""
import json
import sys
from pathlib import Path
from types import SimpleNamespace

SCHEMAS = ['bf_rt_port/bf_rt_port_tf1.json', 'bf_rt_pktgen/bf_rt_pktgen_tf1.json']
GET_OPTIONS = {'print_ents', 'from_hw'}


def by_name(fields):
    """bfrt_python names a parameter after its field, less the dollar sign."""
    fields = [{**field, **field.get('singleton', {})} for field in fields]
    return {field['name'].replace('$', ''): field for field in fields}


def check(field, value):
    kind = field['type']
    assert not field.get('read_only'), field['name'] + ' is read-only'
    if kind['type'] == 'string':
        assert value in kind['choices'], value
    elif kind['type'] == 'bool':
        assert isinstance(value, bool), value
    else:
        width = kind.get('width') or int(kind['type'][len('uint'):])
        assert all(0 <= item < 2**width for item in (value if field.get('repeated') else [value])), value


class Table:
    def __init__(self, schema):
        self.keys, self.entries = by_name(schema['key']), {}
        data = by_name(schema['data'])
        self.is_ports = schema['name'] == '$PORT'
        for action in schema.get('action_specs', []):
            setattr(self, 'mod_with_' + action['name'], self.writer({**data, **by_name(action['data'])}))
        if not schema.get('action_specs'):
            self.mod = self.writer(data)
        # The generator's entries always exist, and can only be modified.
        if self.is_ports:
            self.add = self.writer(data, adds=True)

    def key_of(self, values):
        return ','.join(str(values[name]) for name in self.keys)

    def writer(self, data, adds=False):
        def write(pipe=None, **values):
            for name, value in values.items():
                check({**self.keys, **data}[name], value)
            key = self.key_of(values)
            assert not self.is_ports or (key in self.entries) != adds, 'port ' + key
            assert not adds or {'SPEED', 'FEC'} <= set(values), 'a new port needs both'
            self.entries.setdefault(key, {}).update(values, pipe=pipe)

        return write

    def get(self, **values):
        assert set(values) <= set(self.keys) | GET_OPTIONS, values
        entry = self.entries.get(self.key_of(values))
        return SimpleNamespace(data={b'$PORT_UP': entry.get('PORT_ENABLE', False)}) if entry else -1


bfrt, tables = SimpleNamespace(), {}
for path in SCHEMAS:
    for schema in json.loads(Path(sys.argv[1], 'pkgsrc/bf-drivers/src/bf_rt', path).read_text())['tables']:
        name = schema['name']
        *parents, leaf = ('port.' + name[1:].lower() if name.startswith('$') else name).split('.')
        node = bfrt
        for parent in parents:
            node = vars(node).setdefault(parent, SimpleNamespace())
        tables[name] = vars(node)[leaf] = Table(schema)

for script in sys.argv[2:]:
    exec(compile(Path(script).read_bytes(), script, 'exec'), {'bfrt': bfrt})
print(json.dumps({name: table.entries for name, table in tables.items()}))
