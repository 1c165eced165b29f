using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Gateway.Web;

/// <summary>Where a page is served. Port 0 takes any free one.</summary>
/// <param name="Url">An IP address listens there alone; any name but <c>localhost</c> listens on all addresses.</param>
/// <param name="CertificateFile">For https: the certificate in PEM form, followed by any intermediate ones.</param>
/// <param name="KeyFile">For https: its unencrypted PEM key.</param>
internal sealed record WebListener(Uri Url, string? CertificateFile = null, string? KeyFile = null)
{
    public int MostConnections { get; init; } = 1000;

    public bool IsLoopback => IsLoopbackHost(Url.IdnHost);

    public bool UsesTls => Url.Scheme == Uri.UriSchemeHttps;

    public static WebListener Loopback(int port) => new(new Uri($"http://127.0.0.1:{port}"));

    public static bool IsLoopbackHost(string host) => IPAddress.TryParse(host, out var address)
        ? IPAddress.IsLoopback(address)
        : host.Equals("localhost", StringComparison.OrdinalIgnoreCase);

    public SslStreamCertificateContext LoadCertificate()
    {
        var chain = new X509Certificate2Collection();
        chain.ImportFromPemFile(CertificateFile!);
        return SslStreamCertificateContext.Create(
            X509Certificate2.CreateFromPemFile(CertificateFile!, KeyFile), chain, offline: true);
    }
}
