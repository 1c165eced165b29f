using Gateway.Sensors.Clocks;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Supervision;
using static System.Buffers.Binary.BinaryPrimitives;
using static Gateway.Sensors.MetaMotion.MetaMotionBoard;
using static Gateway.Sensors.MetaMotion.MetaMotionChip;

namespace Gateway.Sensors.MetaMotion;

/// <summary>Keeps a MetaMotion logging its acceleration, and reads its clock.</summary>
internal sealed class MetaMotionLog(MetaMotionBoard board, SensorSession session)
{
    public const string AnothersLog =
        "It holds a log that another program set up. Download or clear that with the MetaBase app, and reset it there.";

    public const string KeepsNoSettings = "It does not keep its rate and range. Reset it with the MetaBase app.";
    public const byte Enable = 0x01, Time = 0x04, Length = 0x05, RemoveAllLoggers = 0x0A, WhenFull = 0x0B;

    /// <summary>An entry holds four bytes, so a sample takes two loggers.</summary>
    public const byte XyPart = 0x60, ZPart = 0x24;

    /// <summary>The last pages may never be used.</summary>
    private const double FullFraction = 0.995;

    private MetaMotionChip? _chip;
    private List<MetaMotionLogger> _loggers = [];
    private bool _isSetUp;

    public long CapacityEntries { get; private set; }

    /// <summary>A board with NAND flash reads out only multiples of this.</summary>
    public int LeastReadout { get; private set; } = 1;

    /// <summary>Which run of its clock the board is in.</summary>
    public int ResetId { get; private set; }

    public static byte[] AddLogger(MetaMotionChip chip, byte part) => [Logging, Add, Accelerometer, chip.Single, NoIndex, part];

    public async Task<bool> IsRunningAsync(CancellationToken cancel) =>
        await board.ReadAsync(Logging, Enable, 0, cancel) is [1, ..];

    public async Task<long> CountEntriesAsync(CancellationToken cancel) =>
        ReadUInt32LittleEndian(await board.ReadAsync(Logging, Length, 4, cancel));

    /// <summary>How a running log stands.</summary>
    public async Task<LogCondition> DescribeAsync(CancellationToken cancel)
    {
        await ReadCapacityAsync(cancel);
        var used = Math.Min(1, await CountEntriesAsync(cancel) / (double)CapacityEntries);
        return new LogCondition { IsRecording = used < FullFraction, MemoryUsedFraction = used };
    }

    public async Task KeepLoggingAsync(LogKeeper log, CancellationToken cancel)
    {
        var (isRunning, entries) = (await IsRunningAsync(cancel), await CountEntriesAsync(cancel));
        var chip = _chip ??= await TakeOverAsync(isRunning || entries > 0, cancel);
        var (time, steadyS) = await ClockReading.QuickestAsync(session.Clock, () => board.ReadAsync(Logging, Time, 5, cancel));
        ResetId = time[4] & MetaMotionEntry.ResetIdMask;
        var nowS = MetaMotionEntry.SecondsOf(ReadUInt32LittleEndian(time), log.State.Clock.Find(ResetId));
        log.Tie(ResetId, new(nowS, steadyS));

        if (!_isSetUp || !isRunning)
        {
            await SetUpAsync(log, chip, isRunning, nowS, cancel);
            (_isSetUp, isRunning) = (true, await IsRunningAsync(cancel));
        }

        Note(log, isRunning, entries);
    }

    public void Note(LogKeeper log, bool isRunning, long entries)
    {
        var isFull = entries >= FullFraction * CapacityEntries;
        log.State.IsRecording = isRunning && !isFull;
        log.NoteMemory(entries, CapacityEntries);
        log.Problem = isFull ? LogKeeper.MemoryFull
            : isRunning ? null : "It does not start its log. Reset it with the MetaBase app.";
    }

    private async Task ReadCapacityAsync(CancellationToken cancel)
    {
        var description = await board.ReadAsync(Logging, Description, 7, cancel);
        CapacityEntries = Math.Max(1, ReadUInt32LittleEndian(description.AsSpan(3)));
        LeastReadout = description.Length >= 9 ? Math.Max(1, (int)ReadUInt16LittleEndian(description.AsSpan(7))) : 1;
    }

    /// <summary>Stops all that an earlier client left running, but for the accelerometer.</summary>
    private async Task<MetaMotionChip> TakeOverAsync(bool isInUse, CancellationToken cancel)
    {
        var (chip, _) = await board.IdentifyAsync(Accelerometer, cancel);
        await ReadCapacityAsync(cancel);
        _loggers = await board.ReadLoggersAsync(cancel);
        bool IsOurs(MetaMotionLogger logger) =>
            logger is { Module: Accelerometer, Part: XyPart or ZPart } && logger.Register == chip.Single;
        if (!_loggers.TrueForAll(IsOurs))
        {
            // Reading a log erases it, entries that we cannot use included.
            if (isInUse) throw SensorFault.Unusable(AnothersLog);
            await board.SendAsync([Logging, RemoveAllLoggers], cancel);
            _loggers.Clear();
        }

        await board.OnDisconnectionAsync([], cancel);
        await board.SendAsync([Fusion, Power, 0], cancel);
        await board.PowerAsync(Gyroscope, false, cancel);
        await board.PowerAsync(MetaMotionDecoder.Magnetometer, false, cancel);
        await board.SendAsync([Accelerometer, chip.Single, 0], cancel);
        await board.SendAsync([Accelerometer, chip.Packed, 0], cancel);
        return chip;
    }

    /// <summary>A log that has begun keeps its range, and is not interrupted.</summary>
    private async Task SetUpAsync(LogKeeper log, MetaMotionChip chip, bool isRunning, double nowS, CancellationToken cancel)
    {
        var state = log.State.MetaMotion ??= new();
        var layouts = state.Layouts;
        var known = layouts.GetValueOrDefault(ResetId);
        var hasBegun = (isRunning || known is not null) && _loggers.DistinctBy(logger => logger.Part).Count() == 2;
        var setting = await board.ReadAsync(Accelerometer, Configuration, 2, cancel);
        byte[] wanted = [chip.RateSetting(log.RateHz), hasBegun ? setting[1] : chip.Ranges[0].Code];
        if (!hasBegun) await board.PowerAsync(Accelerometer, false, cancel);
        if (!setting.AsSpan().StartsWith(wanted))
        {
            await board.SendAsync([Accelerometer, Configuration, .. wanted], cancel);
            setting = await board.ReadAsync(Accelerometer, Configuration, 2, cancel);
        }

        log.RateHz = RateHz(setting[0]);
        var countsPerG = chip.CountsPerUnit(setting[1]) ?? throw SensorFault.Unusable(KeepsNoSettings);
        var layout = new MetaMotionLayout(
            await FindOrAddLoggerAsync(chip, XyPart, cancel), await FindOrAddLoggerAsync(chip, ZPart, cancel), countsPerG, nowS);
        if (hasBegun && known is null) layouts[ResetId] = layout with { SinceS = 0 };
        else if (!hasBegun || layout with { SinceS = known!.SinceS } != known) layouts[ResetId] = layout;

        await board.SendAsync([Logging, WhenFull, 0], cancel);
        if (!isRunning) await board.SendAsync([Logging, Enable, 1], cancel);
        await board.PowerAsync(Accelerometer, true, cancel);

        // A board that had to be started has lost its macro, if it ever had one.
        if (!hasBegun) state.BootRateHz = null;
        if (!_isSetUp && state.BootRateHz != log.RateHz)
            state.BootRateHz = await MetaMotionBootMacro.TryRecordAsync(board, chip, setting[0], cancel) ? log.RateHz : null;
    }

    private async Task<int> FindOrAddLoggerAsync(MetaMotionChip chip, byte part, CancellationToken cancel)
    {
        if (_loggers.Find(logger => logger.Part == part) is { } found) return found.Id;
        if (await board.AskAsync(AddLogger(chip, part), cancel) is not [_, _, var id]) throw NoAnswer();
        _loggers.Add(new(id, Accelerometer, chip.Single, part));
        return id;
    }
}
