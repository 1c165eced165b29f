using System.Net;
using MQTTnet;

namespace Gateway.Clinic.Intake;

/// <summary>The broker's address, TLS and credentials, for one connection.</summary>
internal interface IBrokerAccess : IDisposable
{
    /// <summary>Fills in how to reach the broker, and leaves the session as it is.</summary>
    void Complete(MqttClientOptions options);

    /// <summary>The cause of a failure to connect, for a technician.</summary>
    string Explain(Exception fault);
}

/// <summary>A broker on this machine that asks for no credentials.</summary>
internal sealed class LocalBroker(int port) : IBrokerAccess
{
    public void Complete(MqttClientOptions options) =>
        options.ChannelOptions = new MqttClientTcpOptions
        {
            RemoteEndpoint = new IPEndPoint(IPAddress.Loopback, port),
            NoDelay = true,
        };

    public string Explain(Exception fault) => fault.GetBaseException().Message;

    public void Dispose()
    {
        // It holds no secrets.
    }
}
