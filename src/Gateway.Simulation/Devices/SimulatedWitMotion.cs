using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.WitMotion;
using static Gateway.Sensors.WitMotion.WitMotionDecoder;

namespace Gateway.Simulation.Devices;

/// <summary>A WitMotion WT901 with 11-byte frames, or a WT901BLECL with 20-byte frames.</summary>
internal sealed class SimulatedWitMotion : SimulatedDevice
{
    private const int CommandBytes = 5, ThreeQuartersCentivolts = 388;

    private readonly List<byte> _command = [], _unsent = [];
    private bool _isUnlocked;
    private int _temperature;

    /// <summary>20-byte frames, which have a battery level and no magnetic field.</summary>
    public bool HasLongFrames { get; init; }

    public bool IgnoresCommands { get; init; }

    /// <summary>How many more commands it is to miss, as it may just after a connection.</summary>
    public int MissedCommands { get; set; }

    /// <summary>Its settings other than the rate, as they leave the factory.</summary>
    public Dictionary<WitMotionRegister, int> Settings { get; } = new()
    {
        [WitMotionRegister.Content] = 0x1E,
        [WitMotionRegister.Bandwidth] = 4,
        [WitMotionRegister.MagnetometerType] = 3,
    };

    /// <summary>Each register written so far.</summary>
    public List<WitMotionRegister> Written { get; } = [];

    /// <summary>The scale of its magnetometer, which should go with the type in <see cref="Settings"/>.</summary>
    public double FieldUtPerCount { get; init; } = 0.013;

    /// <summary>A real sensor puts four frames in a notification at 100 Hz.</summary>
    public int SamplesPerMessage { get; init; } = 1;

    public override string Name => "WT901BLE67";

    public override IReadOnlyList<string> Characteristics => [WitMotionDriver.Notifications, WitMotionDriver.Commands];

    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        if (IgnoresCommands) return;
        foreach (var value in bytes)
        {
            _command.Add(value);
            if (_command is not ([0xFF] or [0xFF, 0xAA, ..])) _command.Clear();
            if (_command.Count < CommandBytes) continue;
            if (MissedCommands > 0) MissedCommands--;
            else Obey((WitMotionRegister)_command[2], _command[3] | _command[4] << 8);
            _command.Clear();
        }
    }

    protected override void Measure(in ImuSample sample)
    {
        var (acceleration, rate) =
            (Words(sample.AccelerationMps2 / Mps2PerCount), Words(sample.AngularRateRadps / RadpsPerCount));
        _temperature = (int)Math.Round(sample.TemperatureC * 100);
        if (HasLongFrames)
        {
            _unsent.AddRange([Header, MotionFrame, .. acceleration, .. rate, .. Words(Vec3.Zero)]);
        }
        else
        {
            _unsent.AddRange(ShortFrame(Acceleration, [.. acceleration, .. LittleEndian(_temperature, 2)]));
            _unsent.AddRange(ShortFrame(AngularRate, [.. rate, 0, 0]));
            _unsent.AddRange(ShortFrame(MagneticField, [.. Words(sample.MagneticFieldUt / FieldUtPerCount), 0, 0]));
        }

        if (_unsent.Count < SamplesPerMessage * (HasLongFrames ? LongBytes : 3 * ShortBytes)) return;
        Send(WitMotionDriver.Notifications, [.. _unsent]);
        _unsent.Clear();
    }

    private static byte[] ShortFrame(byte type, byte[] words) =>
        [Header, type, .. words, (byte)(Header + type + Wire.Sum(words))];

    private void Obey(WitMotionRegister register, int value)
    {
        if (register == WitMotionRegister.Read) Answer((WitMotionRegister)value);
        if (_isUnlocked && register is not (WitMotionRegister.Read or WitMotionRegister.Unlock))
        {
            Written.Add(register);
            if (register != WitMotionRegister.Rate) Settings[register] = value;
            else RateHz = WitMotionRate.All.FirstOrDefault(rate => rate.Code == value)?.Hz ?? RateHz;
        }

        _isUnlocked = register == WitMotionRegister.Unlock && value == WitMotionDriver.UnlockKey;
    }

    private void Answer(WitMotionRegister register)
    {
        var value = register switch
        {
            WitMotionRegister.Rate => WitMotionRate.All.FirstOrDefault(rate => rate.Hz == RateHz)?.Code ?? 0,
            WitMotionRegister.Battery => ThreeQuartersCentivolts,
            WitMotionRegister.Temperature => _temperature,
            _ => Settings.GetValueOrDefault(register),
        };
        Send(
            WitMotionDriver.Notifications,
            HasLongFrames
                ? [Header, Registers, (byte)register, 0, .. LittleEndian(value, 2), .. new byte[14]]
                : ShortFrame(ShortRegisters, LittleEndian(value, 8)));
    }
}
