using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Gateway.Infrastructure.Mqtt;

/// <summary>The password and certificates. They are read for each connection, so that renewing one needs no restart.</summary>
internal sealed class MqttSecrets : IDisposable
{
    private const int MostFileBytes = 1 << 20;

    public byte[]? Password { get; private init; }

    public X509Certificate2Collection? Authorities { get; private init; }

    public X509Certificate2? ClientCertificate { get; private init; }

    public static MqttSecrets Load(MqttSettings settings) => new()
    {
        Password = Read("PasswordFile", settings.PasswordFile, "a password on one line", ParsePassword),
        Authorities = Read("CaFile", settings.CaFile, "a certificate in PEM form", ParseCertificates),
        ClientCertificate = Read("CertificateFile", settings.CertificateFile, "a certificate in PEM form", certificate =>
        {
            X509Certificate2.CreateFromPem(certificate).Dispose();
            return Read("KeyFile", settings.KeyFile, "the unencrypted PEM key of Mqtt:CertificateFile",
                key => X509Certificate2.CreateFromPem(certificate, key));
        }),
    };

    public void Dispose()
    {
        ClientCertificate?.Dispose();
        foreach (var authority in Authorities ?? []) authority.Dispose();
    }

    private static T? Read<T>(string key, string? path, string expected, Func<string, T?> parse) where T : class
    {
        if (path is null) return null;
        try
        {
            if (new FileInfo(path).Length > MostFileBytes) throw new FormatException();
            return parse(File.ReadAllText(path));
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new UnusableSecretException(key, $"{path} cannot be read. Let the user {Environment.UserName} read it.");
        }
        catch (Exception fault) when (fault is FormatException or CryptographicException or ArgumentException)
        {
            throw new UnusableSecretException(key, $"{path} does not hold {expected}. Replace the file.");
        }
    }

    private static byte[] ParsePassword(string text) =>
        text.Split(['\r', '\n']).Where(line => !string.IsNullOrWhiteSpace(line)).ToList() is [var password]
            ? Encoding.UTF8.GetBytes(password)
            : throw new FormatException();

    private static X509Certificate2Collection ParseCertificates(string text)
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPem(text);
        return certificates.Count > 0 ? certificates : throw new FormatException();
    }
}

internal sealed class UnusableSecretException(string key, string problem) : Exception($"Mqtt:{key}: {problem}")
{
    public string Key => key;

    public string Problem => problem;
}
