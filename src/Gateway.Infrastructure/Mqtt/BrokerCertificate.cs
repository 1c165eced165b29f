using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Gateway.Infrastructure.Mqtt;

/// <summary>Names what is wrong with a certificate. The judging is the platform's; nothing here can excuse a fault.</summary>
internal static class BrokerCertificate
{
    /// <summary>Null only if the platform found no fault.</summary>
    public static LinkException? FaultOf(X509Chain? chain, SslPolicyErrors errors, string host)
    {
        if (errors == SslPolicyErrors.None) return null;
        var chainFaults = (chain?.ChainStatus ?? []).Aggregate(X509ChainStatusFlags.NoError, (all, one) => all | one.Status);
        if ((chainFaults & (X509ChainStatusFlags.UntrustedRoot | X509ChainStatusFlags.PartialChain)) != 0)
            return new("its certificate is not signed by a trusted CA", "Set Mqtt:CaFile to the certificate of the clinic's CA.");

        foreach (var element in chain?.ChainElements.AsEnumerable() ?? [])
        {
            if (OutOfDate(element.Certificate, "its") is { } outOfDate) return outOfDate;
        }

        return errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch)
            ? new($"its certificate is not for the host name {host}", "Put the name that is on the certificate in Mqtt:Url.")
            : new($"its certificate is not valid ({errors}, {chainFaults})", "Have the clinic issue a new one.");
    }

    public static LinkException? OutOfDate(X509Certificate2 certificate, string whose)
    {
        var (from, until, now) =
            (certificate.NotBefore.ToUniversalTime(), certificate.NotAfter.ToUniversalTime(), DateTime.UtcNow);
        var checkClock = $"this machine's clock, which says {now:yyyy-MM-dd HH:mm} UTC.";
        return now > until ? new($"{whose} certificate expired on {until:yyyy-MM-dd}", $"Renew it, or correct {checkClock}")
            : now < from ? new($"{whose} certificate is not valid until {from:yyyy-MM-dd HH:mm}", $"Correct {checkClock}")
            : null;
    }
}
