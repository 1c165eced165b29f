using System.Globalization;
using Gateway.Motion;

namespace Gateway.Sensors.Capturing;

/// <summary>Writes the raw traffic of any number of sensors as lines of text; docs/acceptance.md gives the format.</summary>
internal sealed class CaptureWriter
{
    public const string FirstLine = "rehab-gateway capture 1", NoValue = "-";

    private readonly Lock _gate = new();
    private readonly TextWriter _file;
    private readonly SteadyClock _clock;

    public CaptureWriter(TextWriter file, SteadyClock clock)
    {
        (_file, _clock) = (file, clock);
        Write(FirstLine);
    }

    /// <summary>Why the capture ends early; null while it does not.</summary>
    public string? Failure { get; private set; }

    public static string Name(TrafficKind kind) => kind switch
    {
        TrafficKind.OpenedGatt => "gatt",
        TrafficKind.OpenedSerial => "serial",
        TrafficKind.Sent => "sent",
        TrafficKind.Received => "received",
        _ => "read",
    };

    public void Introduce(SensorSetup setup)
    {
        var protocol = SensorProtocols.Find(setup.Protocol)!;
        Write(string.Create(
            CultureInfo.InvariantCulture, $"sensor {setup.Site.Name()} {protocol.Name} {protocol.RateFor(setup.RateHz)}"));
    }

    public void Add(Site site, TrafficKind kind, string channel, ReadOnlySpan<byte> bytes)
    {
        var (where, value) = (channel == "" ? NoValue : channel, bytes.IsEmpty ? NoValue : Convert.ToHexStringLower(bytes));
        Write(string.Create(CultureInfo.InvariantCulture, $"{_clock.NowS:0.0000} {site.Name()} {Name(kind)} {where} {value}"));
    }

    /// <summary>A full disk must not look like a fault of the sensor whose bytes were being written.</summary>
    private void Write(string line)
    {
        lock (_gate)
        {
            try
            {
                if (Failure is null) _file.Write(line + '\n');
            }
            catch (IOException cause)
            {
                Failure = cause.Message;
            }
        }
    }
}
