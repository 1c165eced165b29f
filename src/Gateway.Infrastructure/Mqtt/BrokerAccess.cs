using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;

namespace Gateway.Infrastructure.Mqtt;

/// <summary>The address, TLS and credentials for one connection. Dispose it when the connection has ended.</summary>
internal sealed class BrokerAccess(MqttSettings settings) : IDisposable
{
    private MqttSecrets? _secrets;
    private LinkException? _certificateFault;

    /// <summary>Fills in how to reach the broker, and leaves the session and the will as they are.</summary>
    public MqttClientOptions Complete(MqttClientOptions options, Uri url)
    {
        _secrets = MqttSecrets.Load(settings);
        options.ProtocolVersion = MqttProtocolVersion.V500;
        options.Timeout = settings.Timeout;
        options.KeepAlivePeriod = TimeSpan.FromSeconds(30);
        options.AllowPacketFragmentation = false;
        if (settings.Username is { } username) options.Credentials ??= new MqttClientCredentials(username, _secrets.Password);
        options.ChannelOptions = new MqttClientTcpOptions
        {
            RemoteEndpoint = IPAddress.TryParse(url.IdnHost, out var address)
                ? new IPEndPoint(address, url.Port)
                : new DnsEndPoint(url.IdnHost, url.Port),
            NoDelay = true,
            TlsOptions = settings.UsesTls ? Tls(url.IdnHost, _secrets) : new MqttClientTlsOptions(),
        };
        return options;
    }

    /// <summary>The cause of a failure to connect.</summary>
    public LinkException Explain(Exception fault) => _certificateFault
        ?? (_secrets?.ClientCertificate is { } own ? BrokerCertificate.OutOfDate(own, "our own") : null)
        ?? LinkException.From(fault, settings.UsesTls);

    public void Dispose() => _secrets?.Dispose();

    private MqttClientTlsOptions Tls(string host, MqttSecrets secrets) => new()
    {
        UseTls = true,
        TargetHost = host,
        TrustChain = secrets.Authorities,
        RevocationMode = X509RevocationMode.NoCheck, // A private CA has nowhere to ask.
        ClientCertificatesProvider = secrets.ClientCertificate is { } own
            ? new DefaultMqttCertificatesProvider(new X509Certificate2Collection(own))
            : null,
        CertificateValidationHandler = shown =>
            (_certificateFault = BrokerCertificate.FaultOf(shown.Chain, shown.SslPolicyErrors, host)) is null,
    };
}
