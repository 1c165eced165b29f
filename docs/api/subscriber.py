import json
import sys
from paho.mqtt import client, subscribe

seen: set[tuple[str, int]] = set()

def show(_client: client.Client, _data: None, message: client.MQTTMessage) -> None:
    record = json.loads(message.payload)
    if (key := (record["stream"], record["seq"])) not in seen:  # A record can come twice.
        seen.add(key)
        print(record["patient"], record["data"]["date"], "use ratio", record["data"]["useRatio"])

subscribe.callback(show, "rehab/v1/+/record/use-day", qos=1, hostname=sys.argv[1], port=int(sys.argv[2]))
