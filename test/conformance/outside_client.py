"""Uses an embedded switch that runs the tutorials' basic.p4, knowing only P4Runtime's official definitions.

Usage: outside_client.py ADDRESS DEVICE_ID. Prints what it saw as JSON.
"""
import json
import queue
import socket
import sys

import grpc
from google.rpc import status_pb2
from p4.v1 import p4runtime_pb2 as p4
from p4.v1 import p4runtime_pb2_grpc

address, device_id = sys.argv[1], int(sys.argv[2])
stub = p4runtime_pb2_grpc.P4RuntimeStub(grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)]))
election_id = p4.Uint128(low=1)

requests = queue.Queue()
responses = stub.StreamChannel(iter(requests.get, None), timeout=30)
requests.put(p4.StreamMessageRequest(arbitration=dict(device_id=device_id, election_id=election_id)))
seen = {"arbitration": next(responses).arbitration.status.code}
seen["version"] = stub.Capabilities(p4.CapabilitiesRequest()).p4runtime_api_version

p4info = stub.GetForwardingPipelineConfig(p4.GetForwardingPipelineConfigRequest(device_id=device_id)).config.p4info
table = next(each for each in p4info.tables if each.preamble.alias == "ipv4_lpm").preamble.id
drop = next(each for each in p4info.actions if each.preamble.alias == "drop").preamble.id


def routes():
    request = p4.ReadRequest(device_id=device_id, entities=[dict(table_entry=dict(table_id=table))])
    entries = [entity.table_entry for response in stub.Read(request) for entity in response.entities]
    return {socket.inet_ntoa(entry.match[0].lpm.value): entry.action.action.action_id == drop for entry in entries}


def dropping(kind, destination):
    match = dict(field_id=1, lpm=dict(value=socket.inet_aton(destination), prefix_len=32))
    entry = dict(table_id=table, match=[match], action=dict(action=dict(action_id=drop)))
    return p4.Update(type=kind, entity=dict(table_entry=entry))


def write(*updates):
    """The canonical code of each update."""
    try:
        stub.Write(p4.WriteRequest(device_id=device_id, election_id=election_id, updates=updates))
        return [0] * len(updates)
    except grpc.RpcError as error:
        status = status_pb2.Status.FromString(dict(error.trailing_metadata())["grpc-status-details-bin"])
        errors = [p4.Error() for _ in status.details]
        assert all(detail.Unpack(each) for detail, each in zip(status.details, errors))
        return [each.canonical_code for each in errors]


seen["before"] = routes()
seen["codes"] = write(dropping("INSERT", "10.0.1.1"), dropping("MODIFY", "10.0.2.2"), dropping("DELETE", "10.9.9.9"))
seen["after"] = routes()
requests.put(None)
print(json.dumps(seen))
