using System.Net;
using Gateway.Infrastructure.Configuration;

namespace Gateway.Infrastructure.Mqtt;

/// <summary>The <c>Mqtt</c> section. It holds the paths of secrets and never a secret, so it is safe to print.</summary>
internal sealed record MqttSettings
{
    private const int PlainPort = 1883, TlsPort = 8883;
    private const string CredentialPrefix = "credential:";

    /// <summary>An external broker, with its port filled in. Null runs the embedded one.</summary>
    public Uri? Url { get; init; }

    /// <summary>Where the embedded broker listens. Port 0 takes any free one.</summary>
    public IPEndPoint Listen { get; init; } = new(IPAddress.Loopback, PlainPort);

    /// <summary>What the gateway tells an external broker, or what the embedded one asks of its clients.</summary>
    public string? Username { get; init; }

    public string? PasswordFile { get; init; }

    /// <summary>The only authorities to trust. Null trusts the system's.</summary>
    public string? CaFile { get; init; }

    public string? CertificateFile { get; init; }

    public string? KeyFile { get; init; }

    /// <summary>The pace of a backlog. Unpaced, it overflows the broker's queue for a slower subscriber.</summary>
    public int RecordsPerSecond { get; init; } = 1500;

    /// <summary>How long the broker may take over any answer before the link counts as dead.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(20);

    public bool UsesTls => Url?.Scheme == "mqtts";

    /// <summary>A broker on this machine that asks for no credentials.</summary>
    public static MqttSettings Loopback(int port) => new() { Url = new Uri($"mqtt://127.0.0.1:{port}") };

    public static MqttSettings Read(SettingsSection section)
    {
        var usual = new MqttSettings();
        var settings = new MqttSettings
        {
            Url = ReadUrl(section),
            Listen = section.Value("Listen", "an address and port such as 127.0.0.1:1883", ParseListen) ?? usual.Listen,
            Username = section.Text("Username"),
            PasswordFile = SecretFile(section, "PasswordFile"),
            CaFile = SecretFile(section, "CaFile"),
            CertificateFile = SecretFile(section, "CertificateFile"),
            KeyFile = SecretFile(section, "KeyFile"),
            RecordsPerSecond = section.WholeNumber("RecordsPerSecond", 1, 100_000) ?? usual.RecordsPerSecond,
            Timeout = TimeSpan.FromSeconds(section.Number("TimeoutS", 0.5, 300) ?? usual.Timeout.TotalSeconds),
        };
        settings.NoteClashes(section);
        settings.NoteUnusableSecrets(section);
        return settings;
    }

    // No fault repeats the URL, since people put passwords in it.
    private static Uri? ReadUrl(SettingsSection section)
    {
        var (text, allowsPlainText) = (section.Text("Url"), section.Switch("AllowPlainText") ?? false);
        if (text is null) return null;

        if (text.Contains('@', StringComparison.Ordinal))
        {
            section.Fault("Url", "must not hold a user name or password. Use Mqtt:Username and Mqtt:PasswordFile.");
            return null;
        }

        if (!Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, Port: not 0, PathAndQuery: "/", Fragment: "" })
        {
            section.Fault("Url", "is not a broker's address. Write it as mqtts://broker.example.org:8883.");
            return null;
        }

        if (url.Scheme == "mqtt" && !IsLoopback(url) && !allowsPlainText)
        {
            section.Fault("Url", "would send patient data unencrypted. Use mqtts:// for TLS, "
                + "or set Mqtt:AllowPlainText to true if the network is private.");
        }

        return url.Port > 0 ? url : new UriBuilder(url) { Port = url.Scheme == "mqtts" ? TlsPort : PlainPort }.Uri;
    }

    private static bool IsLoopback(Uri url) =>
        IPAddress.TryParse(url.IdnHost, out var address) ? IPAddress.IsLoopback(address) : url.IdnHost == "localhost";

    private static IPEndPoint? ParseListen(string text) =>
        IPEndPoint.TryParse(text.Replace("localhost:", "127.0.0.1:", StringComparison.OrdinalIgnoreCase), out var endPoint)
        && text.EndsWith($":{endPoint.Port}", StringComparison.Ordinal)
            ? endPoint
            : null;

    /// <summary>A path, or <c>credential:NAME</c> for a file that systemd hands over with <c>LoadCredential=</c>.</summary>
    private static string? SecretFile(SettingsSection section, string key)
    {
        if (section.Text(key) is not { } text || !text.StartsWith(CredentialPrefix, StringComparison.Ordinal))
            return section.ExistingFile(key);

        // Outside the service, as when a technician runs `check`, credentials are still where systemd looks for them.
        var name = text[CredentialPrefix.Length..];
        var path = Path.Join(Environment.GetEnvironmentVariable("CREDENTIALS_DIRECTORY") ?? "/etc/credstore", name);
        if (File.Exists(path)) return path;
        section.Fault(key, $"there is no credential {path}. Add LoadCredential={name} to the unit, or give a file's path.");
        return null;
    }

    private void NoteClashes(SettingsSection section)
    {
        void Needs(string key, string other)
        {
            if (section.Has(key) && !section.Has(other)) section.Fault(other, $"is missing, and Mqtt:{key} needs it.");
        }

        Needs("PasswordFile", "Username");
        Needs("CertificateFile", "KeyFile");
        Needs("KeyFile", "CertificateFile");

        var isEmbedded = !section.Has("Url");
        if (isEmbedded) Needs("Username", "PasswordFile");
        else if (section.Has("Listen")) section.Fault("Listen", "is for the embedded broker. Remove it, or remove Mqtt:Url.");

        if (isEmbedded && !IPAddress.IsLoopback(Listen.Address) && !section.Has("PasswordFile"))
            section.Fault("Listen", "reaches beyond this machine, so it needs Mqtt:Username and Mqtt:PasswordFile.");

        if (!isEmbedded && Url?.Scheme != "mqtt") return;
        foreach (var key in ((string[])["CaFile", "CertificateFile"]).Where(section.Has))
            section.Fault(key, "is only used with TLS. Give Mqtt:Url as mqtts://, or remove it.");
    }

    private void NoteUnusableSecrets(SettingsSection section)
    {
        try
        {
            MqttSecrets.Load(this).Dispose();
        }
        catch (UnusableSecretException fault)
        {
            section.Fault(fault.Key, fault.Problem);
        }
    }
}
