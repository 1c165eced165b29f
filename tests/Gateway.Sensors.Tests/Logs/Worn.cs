using Gateway.Motion;
using Gateway.Sensors.Tests.Live;
using Gateway.Simulation.Devices;

namespace Gateway.Sensors.Tests.Logs;

/// <summary>
/// A logging sensor under fake time, and a store in memory. The movement is a circle that takes a minute, so every sample says
/// when it was really taken.
/// </summary>
internal sealed class Worn : ILogStore, IAsyncDisposable
{
    public const string Address = "D4:22:CD:00:00:01";

    public static readonly DateTimeOffset Start = new(2026, 3, 2, 8, 0, 0, TimeSpan.Zero);

    private const double TurnS = 60, RadiusMps2 = 9;

    public Worn(string protocol, SimulatedLogger device, double offeredHz = 5)
    {
        var setup = new SensorSetup(Site.WristLeft, protocol) { Bluetooth = Address, Log = true };
        var movement = Enumerable.Range(0, int.MaxValue).Select(index => Truth(index / offeredHz));
        Wear = new SimulatedWear(setup, device, movement, Start) { Logs = Log };
        Heard = new Heard(() => string.Join('\n', Log));
    }

    public SimulatedWear Wear { get; }

    /// <summary>Whose pieces are expected.</summary>
    public string SensorId { get; init; } = Address;

    public Heard Heard { get; }

    public SensorCondition Condition => Heard.Conditions.Last();

    public LogBook Log { get; } = [];

    /// <summary>Timed in seconds from the start.</summary>
    public List<ImuSample> Sure { get; } = [];

    public int UnsureSamples { get; private set; }

    /// <summary>Empty stands for a file that cannot be read.</summary>
    public byte[]? State { get; set; }

    public bool IsDiskFull { get; set; }

    public double? UtcNowS { get; set; } = 0;

    public bool IsStreamWanted { get; set; }

    public static ImuSample Truth(double timeS)
    {
        var (sin, cos) = Math.SinCos(2 * Math.PI * timeS / TurnS);
        return new(timeS, new(RadiusMps2 * cos, RadiusMps2 * sin, 3.9), new(0.5, -1, 0.25), new(20, -10, -40));
    }

    /// <summary>Starts the gateway, and lets time pass.</summary>
    public Task StartAsync(double untilS)
    {
        Wear.StartGateway(Heard, this);
        return UntilAsync(untilS);
    }

    public Task UntilAsync(double timeS) => Wear.RunUntilAsync(timeS).WaitAsync(Eventually.Deadline);

    /// <summary>All that the gateway writes to the sensor from now on, in hex.</summary>
    public List<string> RecordWrites()
    {
        List<string> written = [];
        Wear.Radio.Writing = (_, message) =>
        {
            written.Add(Convert.ToHexString(message));
            return true;
        };
        return written;
    }

    /// <summary>Goes out of range until a time.</summary>
    public async Task AwayUntilAsync(double timeS)
    {
        Wear.IsInRange = false;
        await UntilAsync(timeS);
        Wear.IsInRange = true;
    }

    /// <summary>How many whole seconds between two times have no sure sample.</summary>
    public int MissingSeconds(int fromS, int untilS) =>
        Enumerable.Range(fromS, untilS - fromS).Except(Sure.Select(sample => (int)sample.TimeS)).Count();

    /// <summary>Checks that every sure sample has the right values, for a time this near the one given it.</summary>
    public void AssertPlaced(double withinS = 0.05)
    {
        Assert.NotEmpty(Sure);
        var (errorMps2, timeS) =
            Sure.Max(sample => ((sample.AccelerationMps2 - Truth(sample.TimeS).AccelerationMps2).Length, sample.TimeS));
        var errorS = errorMps2 / (2 * Math.PI * RadiusMps2 / TurnS);
        Assert.True(errorS <= withinS, $"The sample at {timeS} s is {errorS} s from its place.");
    }

    public Task StoreAsync(LogPiece piece, CancellationToken cancel)
    {
        if (IsDiskFull) throw new IOException("The disk is full.");
        Assert.Equal(SensorId, piece.SensorId);
        var (startS, lastS) = (Start.ToUnixTimeSeconds(), double.MinValue);
        foreach (var sample in piece.Samples.Span)
        {
            Assert.True(sample.TimeS > lastS);
            lastS = sample.TimeS;
            if (piece.IsTimeSure) Sure.Add(sample with { TimeS = sample.TimeS - startS });
            else UnsureSamples++;
        }

        return Task.CompletedTask;
    }

    public byte[]? LoadState() => State is [] ? throw new IOException("The card cannot be read.") : State;

    public Task SaveStateAsync(byte[] state, CancellationToken cancel)
    {
        State = state;
        return Task.CompletedTask;
    }

    public async ValueTask DisposeAsync()
    {
        const int UnexpectedFailure = 2105;
        await Wear.DisposeAsync();
        Assert.Equal("", Log.FirstOrDefault(entry => entry.Id == UnexpectedFailure).Text ?? "");
    }
}
