using Gateway.Delivery.Late;
using Gateway.Infrastructure.Configuration;
using Gateway.Motion;
using Gateway.Sensors;

namespace Gateway.Worker.Hosting;

/// <summary>One entry of <c>Sensors</c>: a live sensor, a USB logger, or recordings to replay.</summary>
internal sealed record SensorSettings(Site Site)
{
    private static readonly string[] LinkKeys = ["Serial", "Bluetooth"];

    /// <summary>Null for a replay, and for a site that has only a USB logger.</summary>
    public SensorSetup? Live { get; init; }

    /// <summary>The serial number of a logger that is imported when it is plugged in.</summary>
    public string? Logger { get; init; }

    public bool IsLoggerOnly => Live is null && Replay is [];

    /// <summary>The sensor whose own log comes late, if there is one.</summary>
    public string? LoggingSensor => Live is { Log: true } ? Link : Logger;

    public IReadOnlyList<string> Replay { get; init; } = [];

    /// <summary>Null when it is not stated.</summary>
    public Mounting? Mounting { get; init; }

    /// <summary>The port or address; null for a replay.</summary>
    public string? Link => Live?.Serial ?? Live?.Bluetooth;

    public static IReadOnlyList<SensorSettings> ReadAll(SettingsSection root)
    {
        if (!root.Has("Sensors"))
            root.Fault("Sensors", "lists no sensor. Add at least one; `rehab-gateway scan` prints entries.");

        var sensors = new List<SensorSettings>();
        foreach (var entry in root.List("Sensors"))
        {
            if (!entry.Has("Site"))
                entry.Fault("Site", $"is missing. Use one of {string.Join(", ", Sites.All.Select(Sites.Name))}.");
            var site = entry.Choice("Site", Sites.All, Sites.Name);
            var sensor = Read(entry, site ?? default);
            if (site is null) continue;

            if (sensors.Exists(other => other.Site == site))
                entry.Fault("Site", $"{sensor.Site.Name()} is listed twice. Give each site one entry.");
            if (sensor.Link is { } link && sensors.Find(other => other.Link == link) is { } twin)
            {
                entry.Fault(
                    sensor.Live!.Serial is null ? "Bluetooth" : "Serial", $"{link} is already used by {twin.Site.Name()}.");
            }

            if (sensors.Find(other => other.IsLogger(sensor.Logger)) is { } same)
                entry.Fault("Logger", $"{sensor.Logger} is already used by {same.Site.Name()}.");
            sensors.Add(sensor);
        }

        return sensors;
    }

    /// <summary>What the inbox notes beside this sensor's log.</summary>
    public PieceHeader PieceHeader(DateTime nowUtc) => new()
    {
        Site = Site.Name(),
        Sensor = LoggingSensor,
        Mounting = Mounting?.Name,
        QueuedUtc = nowUtc,
    };

    /// <summary>Makers print a serial number with and without its leading zeros.</summary>
    public bool IsLogger(string? serial) =>
        Logger is not null && Logger.TrimStart('0').Equals(serial?.TrimStart('0'), StringComparison.OrdinalIgnoreCase);

    private static SensorSettings Read(SettingsSection entry, Site site)
    {
        var sensor = new SensorSettings(site)
        {
            Mounting = entry.Value("Mounting", Mounting.Rule, Mounting.Parse),
            Replay = entry.ExistingFiles("Replay"),
            Logger = entry.Value(
                "Logger", "a serial number: use the letters and digits on the logger",
                text => text.Length <= 32 && text.All(char.IsAsciiLetterOrDigit) ? text : null),
        };
        var setup = new SensorSetup(site, entry.Text("Protocol") ?? "")
        {
            Serial = entry.FullPath("Serial"),
            BaudRate = entry.WholeNumber("BaudRate", 1, 4_000_000),
            Bluetooth = entry.Text("Bluetooth")?.ToUpperInvariant().Replace('-', ':'),
            Adapter = entry.Text("Adapter"),
            RateHz = entry.Number("RateHz", 1, 2000),
            Log = entry.Switch("Log") ?? false,
            LogRateHz = entry.Number("LogRateHz", 1, 2000),
        };
        if (entry.Number("FetchEveryMinutes", 1, 1440) is { } minutes)
            setup = setup with { FetchEvery = TimeSpan.FromMinutes(minutes) };
        if (entry.Has("Logger") && setup.Log) entry.Fault("Logger", "cannot be used together with Log. Remove one of them.");
        if (entry.Has("Logger") && !entry.Has("Protocol") && !LinkKeys.Any(entry.Has)) return sensor;
        if (entry.Has("Replay"))
        {
            // A protocol or rate beside Replay is harmless, and lets one entry be switched between the two.
            foreach (var key in LinkKeys.Where(entry.Has))
                entry.Fault(key, "cannot be used together with Replay. Remove one of them.");
            return sensor;
        }

        foreach (var (key, problem) in SensorProtocols.Faults(setup)) entry.Fault(key, problem);
        return sensor with { Live = setup };
    }
}
