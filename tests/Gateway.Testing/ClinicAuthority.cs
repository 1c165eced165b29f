using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Gateway.Testing;

/// <summary>A private CA that writes PEM files into a test's folder.</summary>
internal sealed class ClinicAuthority : IDisposable
{
    private readonly TempDirectory _folder;
    private readonly X509Certificate2 _own;

    public ClinicAuthority(TempDirectory folder, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        (_folder, _own) =
            (folder, request.CreateSelfSigned(DateTimeOffset.UtcNow.AddYears(-1), DateTimeOffset.UtcNow.AddYears(1)));
        File = folder.Write($"{name}.crt", _own.ExportCertificatePem());
    }

    public string File { get; }

    /// <summary>Writes NAME.crt and NAME.key. It is valid for 30 days.</summary>
    public (string Certificate, string Key) Issue(string name, string commonName, int startsInDays = -1)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={commonName}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(commonName);
        request.CertificateExtensions.Add(names.Build());
        var start = DateTimeOffset.UtcNow.AddDays(startsInDays);
        using var certificate = request.Create(_own, start, start.AddDays(30), RandomNumberGenerator.GetBytes(8));
        return (_folder.Write($"{name}.crt", certificate.ExportCertificatePem()),
            _folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem()));
    }

    public void Dispose() => _own.Dispose();
}
