using Gateway.Motion;
using Gateway.Sensors.MetaMotion;
using static Gateway.Sensors.MetaMotion.MetaMotionBoard;
using static Gateway.Sensors.MetaMotion.MetaMotionDecoder;

namespace Gateway.Simulation.Devices;

/// <summary>
/// A MetaMotion R or S. A module measures only while it is sampling and powered, and sends only what is routed to the radio.
/// All of that outlives a connection. A reset keeps only the log's entries and the macros.
/// </summary>
internal sealed class SimulatedMetaMotion : SimulatedLogger
{
    private const int PackedBytes = 18, SamplesPerField = 4;
    private const double MagnetometerWakingS = 0.2;

    private readonly bool _isModelS;
    private readonly Chip _accelerometer, _gyroscope;
    private readonly SimulatedMetaMotionLog _log;
    private readonly Dictionary<(byte Module, byte Register), byte[]> _registers = [];
    private readonly List<byte[]> _onDisconnection = [];
    private List<byte[]>? _macro;
    private bool _erasesMacros;
    private byte[] _event = [];
    private double? _magnetometerWokenS;
    private long _samples;

    public SimulatedMetaMotion(bool isModelS = false)
    {
        _isModelS = isModelS;
        _accelerometer = new(isModelS ? MetaMotionChip.Bmi270Accelerometer : MetaMotionChip.Bmi160Accelerometer);
        _gyroscope = new(isModelS ? MetaMotionChip.Bmi270Gyroscope : MetaMotionChip.Bmi160Gyroscope);
        _log = new(isModelS, message => Send(Notifications, message));
    }

    /// <summary>A range code that the accelerometer keeps whatever it is told.</summary>
    public byte? StuckRange { get; init; }

    /// <summary>Its magnetometer has yet to be woken, and ignores its settings for 200 ms from then.</summary>
    public bool IsFreshlyPowered { get; init; }

    public long CapacityEntries { get => _log.CapacityEntries; init => _log.CapacityEntries = value; }

    public override bool IsLogging => _log.IsLogging && _accelerometer.IsMeasuring;

    /// <summary>The commands of each macro, all of which run after a reset.</summary>
    public List<List<byte[]>> BootMacros { get; } = [];

    public bool IsGyroscopeOn => _gyroscope.IsMeasuring;

    public double AccelerometerRateHz => _accelerometer.RateHz;

    public override string Name => "MetaWear";

    public override IReadOnlyList<string> Characteristics => [Commands, Notifications];

    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        var (module, register) = (bytes[0], bytes[1]);
        if (module == Logging) _log.Receive(register, bytes[2..], UptimeS);
        else if (module == Events) Bind(register, bytes[2..]);
        else if (module == Macros) Record(register, bytes[2..]);
        else if (register < ReadBit) Write(module, register, bytes[2..].ToArray());
        else Send(Notifications, [module, register, .. Answer(module, register)]);
    }

    public override void OnDisconnected()
    {
        _log.AbandonReadout();
        if (_erasesMacros) BootMacros.Clear();
        (_macro, _erasesMacros) = (null, false);
        foreach (var command in _onDisconnection) Receive("", command);
    }

    protected override void OnReset()
    {
        _log.Reset();
        _registers.Clear();
        _onDisconnection.Clear();
        _magnetometerWokenS = null;
        Update(_accelerometer);
        Update(_gyroscope);
        foreach (var command in BootMacros.SelectMany(macro => macro)) Receive("", command);
    }

    protected override void Measure(in ImuSample sample)
    {
        while (TryTakeFrom(_accelerometer, out var taken) | TryTakeFrom(_gyroscope, out var turned))
        {
            if (taken is { } acceleration)
            {
                if (IsFieldOn() && _samples++ % SamplesPerField == 0)
                    Send(Notifications, [Magnetometer, MagnetometerData, .. Words(sample.MagneticFieldUt * CountsPerUt)]);
                Measure(_accelerometer, acceleration.AccelerationMps2 / Units.GravityMps2, acceleration.TimeS);
            }

            if (turned is { } turn) Measure(_gyroscope, turn.AngularRateRadps * Units.DegPerRad, turn.TimeS);
        }
    }

    private bool TryTakeFrom(Chip chip, out ImuSample? sample)
    {
        sample = chip.IsMeasuring && TryTake(ref chip.DueS, chip.RateHz, out var taken) ? taken : null;
        return sample is not null;
    }

    private void Measure(Chip chip, Vec3 reading, double uptimeS)
    {
        Span<byte> words = stackalloc byte[6];
        WriteWords(words, reading * chip.CountsPerUnit);
        _log.Add(chip.Kind.Module, chip.Kind.Single, words, uptimeS);
        if (chip.SendsSingly) Send(Notifications, [chip.Kind.Module, chip.Kind.Single, .. words]);
        if (chip.SendsPacked) chip.Unsent.AddRange(words);
        if (chip.Unsent.Count < PackedBytes) return;
        Send(Notifications, [chip.Kind.Module, chip.Kind.Packed, .. chip.Unsent]);
        chip.Unsent.Clear();
    }

    private void Write(byte module, byte register, byte[] value)
    {
        if (module == Magnetometer && register == Power) _magnetometerWokenS ??= TrueS;
        var isAwake = !IsFreshlyPowered || TrueS - _magnetometerWokenS >= MagnetometerWakingS - 1e-6;
        if (module == Magnetometer && register == Configuration && !isAwake) return;
        var isStuck = (module, register) == (MetaMotionChip.Accelerometer, Configuration) && StuckRange is not null;
        _registers[(module, register)] = isStuck ? [value[0], StuckRange!.Value] : value;
        Update(_accelerometer);
        Update(_gyroscope);
    }

    private byte[] Answer(byte module, byte register) => (module, register) switch
    {
        (MetaMotionChip.Accelerometer, ReadBit) => _isModelS ? [4, 0] : [1, 1],
        (MetaMotionChip.Gyroscope, ReadBit) => _isModelS ? [1, 0] : [0, 1],
        (Magnetometer, ReadBit) => _isModelS ? [0, 2] : [0, 1],
        (Settings, ReadBit) => _isModelS ? [0, 10, 7, 0] : [0, 3],
        (Settings, BatteryRead) => [(byte)BatteryPercent, .. LittleEndian(3900, 2)],
        (MetaMotionChip.Accelerometer, Configuration | ReadBit) => SettingOf(_accelerometer.Kind),
        (MetaMotionChip.Gyroscope, Configuration | ReadBit) => SettingOf(_gyroscope.Kind),
        _ => _registers.GetValueOrDefault((module, (byte)(register - ReadBit)), []),
    };

    /// <summary>A command is bound to an event in two messages, and the second is answered.</summary>
    private void Bind(byte register, ReadOnlySpan<byte> payload)
    {
        if (register == RemoveAllEvents) _onDisconnection.Clear();
        if (register == Add) _event = payload.ToArray();
        if (register != EventParameters || _event is not [Settings, Disconnected, NoIndex, var module, var target, _]) return;
        _onDisconnection.Add([module, target, .. payload]);
        Send(Notifications, [Events, Add, (byte)(_onDisconnection.Count - 1)]);
    }

    /// <summary>The commands of a macro are kept, not run. Erasing waits for the end of the link.</summary>
    private void Record(byte register, ReadOnlySpan<byte> payload)
    {
        switch (register)
        {
            case 0x02 when payload is [1]:
                _macro = [];
                Send(Notifications, [Macros, register, (byte)BootMacros.Count]);
                break;
            case 0x03:
                _macro?.Add(payload.ToArray());
                break;
            case 0x04 when _macro is not null:
                BootMacros.Add(_macro);
                _macro = null;
                break;
            case 0x08:
                _erasesMacros = true;
                break;
        }
    }

    private byte[] SettingOf(MetaMotionChip chip) =>
        _registers.GetValueOrDefault((chip.Module, Configuration), [chip.RateSetting(100), chip.Ranges[1].Code]);

    private void Update(Chip chip)
    {
        var (kind, setting) = (chip.Kind, SettingOf(chip.Kind));
        chip.IsMeasuring = IsOn(kind.Module, Sampling) && IsOn(kind.Module, Power);
        (chip.SendsSingly, chip.SendsPacked) = (IsOn(kind.Module, kind.Single), IsOn(kind.Module, kind.Packed));
        (chip.RateHz, chip.CountsPerUnit) = (MetaMotionChip.RateHz(setting[0]), kind.CountsPerUnit(setting[1])!.Value);
        if (!chip.SendsPacked) chip.Unsent.Clear();
    }

    private bool IsFieldOn() => IsHeard && IsOn(Magnetometer, Power) && IsOn(Magnetometer, Sampling)
        && IsOn(Magnetometer, MagnetometerData) && _registers.ContainsKey((Magnetometer, Configuration));

    private bool IsOn(byte module, byte register) => _registers.GetValueOrDefault((module, register)) is [1, ..];

    /// <summary>What one chip's registers come to.</summary>
    private sealed record Chip(MetaMotionChip Kind)
    {
        public double DueS;

        public List<byte> Unsent { get; } = [];

        public bool IsMeasuring { get; set; }

        public bool SendsSingly { get; set; }

        public bool SendsPacked { get; set; }

        public double RateHz { get; set; }

        public double CountsPerUnit { get; set; }
    }
}
