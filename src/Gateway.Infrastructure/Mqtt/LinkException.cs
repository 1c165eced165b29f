using System.Net.Sockets;
using System.Security.Authentication;
using MQTTnet;

namespace Gateway.Infrastructure.Mqtt;

/// <summary>Why there is no link to the broker, in a technician's words, and what to do about it.</summary>
internal sealed class LinkException(string problem, string fix) : Exception(problem)
{
    private const string CheckNetwork = "Check Mqtt:Url, the network, and that the broker is running.";
    private const string CheckCredentials = "Check Mqtt:Username and Mqtt:PasswordFile, or the client certificate.";

    public string Fix => fix;

    public static LinkException Refused(MqttClientConnectResultCode code) => code switch
    {
        MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized =>
            new("not authorised: the broker refused the user name or password", CheckCredentials),
        MqttClientConnectResultCode.UnsupportedProtocolVersion => new("the broker does not speak MQTT 5", "Upgrade the broker."),
        MqttClientConnectResultCode.RetainNotSupported =>
            new("the broker has no retained messages, which a gateway needs", "Turn them on: in mosquitto, retain_available."),
        _ => new($"the broker refused the connection ({code})", "See the broker's log."),
    };

    public static LinkException Closed(MqttClientDisconnectReason reason) => reason == MqttClientDisconnectReason.SessionTakenOver
        ? new("another client took over this gateway's session", "Unless that was `check`, give each gateway its own id.")
        : new("the connection was closed", "If this repeats, check the network, and that no other gateway has this Gateway:Id.");

    /// <summary>Finds the cause inside the library's wrappings.</summary>
    public static LinkException From(Exception fault, bool usesTls) => fault switch
    {
        LinkException known => known,
        UnusableSecretException => new(fault.Message.TrimEnd('.'), "It is read again at the next try."),
        SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain or SocketError.NoData } =>
            new("its host name cannot be looked up", CheckNetwork),
        SocketException { SocketErrorCode: SocketError.ConnectionRefused } => new("the connection was refused", CheckNetwork),
        OperationCanceledException or TimeoutException or MQTTnet.Exceptions.MqttCommunicationTimedOutException =>
            new("it did not answer in time", CheckNetwork),
        { InnerException: { } cause } and not AuthenticationException => From(cause, usesTls),
        _ when usesTls => new($"the TLS connection failed ({fault.GetBaseException().Message.TrimEnd('.')})",
            "Check that this port speaks TLS and, if the broker wants a client certificate, Mqtt:CertificateFile."),
        _ => new($"the connection failed ({fault.Message.TrimEnd('.')})", CheckNetwork + " A port for TLS needs mqtts://."),
    };
}
