using System.Security.Cryptography;
using Gateway.Infrastructure.Configuration;

namespace Gateway.Web;

/// <summary>The keys of <c>Web</c> that the patient's page and the clinic's dashboard share.</summary>
internal static class ListenerSettings
{
    /// <summary>With <paramref name="isOff"/>, the keys may stay in the file and are not judged.</summary>
    public static WebListener Read(SettingsSection web, Uri usual, bool isOff = false)
    {
        if (isOff) return new(usual, web.FullPath("CertificateFile"), web.FullPath("KeyFile"));

        var url = web.Value("Url", $"an address such as {usual.Scheme}://{usual.Authority}", ParseUrl);
        var listener = new WebListener(url ?? usual, web.ExistingFile("CertificateFile"), web.ExistingFile("KeyFile"));
        foreach (var key in (string[])["CertificateFile", "KeyFile"])
        {
            if (listener.UsesTls && !web.Has(key)) web.Fault(key, "is missing, and https needs it. Name a PEM file.");
            if (!listener.UsesTls && web.Has(key))
                web.Fault(key, "is only used with TLS. Give Web:Url as https://, or remove it.");
        }

        if (listener is { UsesTls: true, CertificateFile: not null, KeyFile: not null }) NoteUnusableCertificate(web, listener);
        return listener;
    }

    /// <summary>ASP.NET Core's <c>*</c> and <c>+</c> mean all addresses here too.</summary>
    private static Uri? ParseUrl(string text)
    {
        text = text.Replace("://*", "://0.0.0.0", StringComparison.Ordinal)
            .Replace("://+", "://0.0.0.0", StringComparison.Ordinal);
        return Uri.TryCreate(text, UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https", PathAndQuery: "/", Fragment: "", UserInfo: "" }
                ? url
                : null;
    }

    private static void NoteUnusableCertificate(SettingsSection web, WebListener listener)
    {
        try
        {
            listener.LoadCertificate();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            web.Fault("KeyFile", $"{fault.Message} Let the user {Environment.UserName} read it and Web:CertificateFile.");
        }
        catch (Exception fault) when (fault is CryptographicException or ArgumentException)
        {
            web.Fault("CertificateFile", "and Web:KeyFile must hold a certificate and its unencrypted key, in PEM form.");
        }
    }
}
