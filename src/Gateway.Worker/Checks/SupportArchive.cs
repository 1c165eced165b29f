using System.ComponentModel;
using System.Diagnostics;
using System.IO.Compression;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Gateway.Infrastructure.Configuration;
using Gateway.Motion;
using Gateway.Worker.Hosting;
using Microsoft.Extensions.Configuration;

namespace Gateway.Worker.Checks;

/// <summary>
/// A zip to send to support. It is built from lists of what is safe, not of what is secret, so that a key or an event added
/// later stays out until someone has thought about it.
/// </summary>
internal static partial class SupportArchive
{
    private const string Withheld = "(withheld)";

    private static string? Version =>
        typeof(SupportArchive).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;

    public static async Task WriteAsync(string path, string configPath, string report, CancellationToken cancel)
    {
        var keys = ReadKeys(configPath);
        var withheld = keys.Where(key => !SafeKey().IsMatch(key.Key))
            .Select(key => key.Value!.Trim())
            .Where(value => value.Length > 2)
            .OrderByDescending(value => value.Length)
            .ToList();
        var files = new Dictionary<string, string>
        {
            ["versions.txt"] = Versions(),
            ["configuration.txt"] =
                string.Concat(keys.Select(key => $"{key.Key} = {(SafeKey().IsMatch(key.Key) ? key.Value : Withheld)}\n")),
            ["check.txt"] = QuotedValue().Replace(report, Withheld),
            ["log.txt"] = TechnicalLines(await ReadJournalAsync(cancel)),
        };

        await using var zip = new ZipArchive(Create(path), ZipArchiveMode.Create);
        foreach (var (name, text) in files)
        {
            await using var entry = new StreamWriter(await zip.CreateEntry(name).OpenAsync(cancel));
            var safe = withheld.Aggregate(text, (rest, value) => rest.Replace(value, Withheld, StringComparison.Ordinal));
            await entry.WriteAsync(Credentials().Replace(name == "configuration.txt" ? text : safe, "://"));
        }
    }

    /// <summary>Only events of the host, the sensors and delivery. The others may say what the patient did.</summary>
    public static string TechnicalLines(string journal) =>
        string.Concat(journal.Split('\n').Where(line => TechnicalEvent().IsMatch(line)).Select(line => line + "\n"));

    private static FileStream Create(string path)
    {
        try
        {
            return new FileStream(path, FileMode.CreateNew);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(
                $"--support-archive: name a new file in a folder that you may write to. {fault.Message}", fault);
        }
    }

    private static List<KeyValuePair<string, string?>> ReadKeys(string configPath)
    {
        try
        {
            var values = ConfigurationFile.Load(configPath, GatewaySettings.Sections).AsEnumerable();
            return [.. values.Where(key => key.Value is not null).OrderBy(key => key.Key, StringComparer.Ordinal)];
        }
        catch (BadInputException)
        {
            // The report says why the file cannot be read.
            return [];
        }
    }

    private static string Versions() => $"""
        rehab-gateway {Version}
        {RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}
        {RuntimeInformation.OSDescription}, kernel {Environment.OSVersion.Version}

        """;

    private static async Task<string> ReadJournalAsync(CancellationToken cancel)
    {
        var start = new ProcessStartInfo(
            "journalctl", "--unit rehab-gateway --lines 5000 --output short-iso --no-hostname --no-pager --quiet")
        {
            RedirectStandardOutput = true,
        };
        try
        {
            using var journalctl = Process.Start(start)!;
            return await journalctl.StandardOutput.ReadToEndAsync(cancel);
        }
        catch (Win32Exception)
        {
            // No systemd here, and so no log to include.
            return "";
        }
    }

    [GeneratedRegex(
        @"^(Gateway:(Id|DataDirectory|RecordRaw)|Sensors:\d+:(Site|Protocol|Serial|BaudRate|Bluetooth|Adapter|RateHz|Mounting)"
        + @"|Orientation:(Filter|UseMagnetometer)|ArmUse:Measure|Mqtt:(Url|Listen|CaFile)|Storage:(Max\w+|TrustClock)|Web:Url)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex SafeKey();

    [GeneratedRegex(@"\bGateway[\w.]*\[[123]\d{3}\]")]
    private static partial Regex TechnicalEvent();

    /// <summary>A fault in the configuration quotes the value, whatever it is.</summary>
    [GeneratedRegex(@"(?<=: )'.*'(?= is not)")]
    private static partial Regex QuotedValue();

    [GeneratedRegex(@"://\S*@")]
    private static partial Regex Credentials();
}
