namespace Gateway.Clinic.Intake;

/// <summary>A message from the broker. Only <paramref name="Gateway"/> can be trusted, as far as the broker's rules go.</summary>
/// <param name="Gateway">The id in the topic.</param>
/// <param name="Topic">The rest of the topic.</param>
/// <param name="Payload">The bytes as they came.</param>
/// <param name="Retained">The broker kept it from an earlier time, so it does not show that the gateway is running.</param>
internal sealed record ReceivedMessage(string Gateway, string Topic, byte[] Payload, bool Retained = false);
