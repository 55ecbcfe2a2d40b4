table_entries:
  - { table: port_status, match: { port: $port }, action_name: NoAction }
