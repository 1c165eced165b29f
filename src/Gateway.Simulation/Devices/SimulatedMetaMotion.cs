using Gateway.Motion;
using Gateway.Sensors.MetaMotion;
using static Gateway.Sensors.MetaMotion.MetaMotionDecoder;
using static Gateway.Sensors.MetaMotion.MetaMotionDriver;

namespace Gateway.Simulation.Devices;

/// <summary>A MetaMotion R or S. A module sends only once it is routed to the radio, sampling and powered.</summary>
internal sealed class SimulatedMetaMotion(bool isModelS = false) : SimulatedDevice
{
    private const int PackedBytes = 18, SamplesPerField = 4;

    private readonly MetaMotionChip _accelerometer =
        isModelS ? MetaMotionChip.Bmi270Accelerometer : MetaMotionChip.Bmi160Accelerometer;
    private readonly MetaMotionChip _gyroscope = isModelS ? MetaMotionChip.Bmi270Gyroscope : MetaMotionChip.Bmi160Gyroscope;
    private readonly Dictionary<(byte Module, byte Register), byte[]> _registers = [];
    private readonly List<byte> _accelerations = [], _rates = [];
    private long _samples;

    /// <summary>A range code that the accelerometer keeps whatever it is told.</summary>
    public byte? StuckRange { get; init; }

    public override string Name => "MetaWear";

    public override IReadOnlyList<string> Characteristics => [Commands, Notifications];

    public override void Receive(string channel, ReadOnlySpan<byte> bytes)
    {
        var (module, register) = (bytes[0], bytes[1]);
        if (register < ReadBit)
        {
            var isStuck = (module, register) == (MetaMotionChip.Accelerometer, Configuration) && StuckRange is not null;
            _registers[(module, register)] = isStuck ? [bytes[2], StuckRange!.Value] : bytes[2..].ToArray();
            if ((module, register) == (MetaMotionChip.Accelerometer, Configuration)) RateHz = MetaMotionChip.RateHz(bytes[2]);
            return;
        }

        byte[] answer = (module, register) switch
        {
            (MetaMotionChip.Accelerometer, ReadBit) => isModelS ? [4, 0] : [1, 1],
            (MetaMotionChip.Gyroscope, ReadBit) => isModelS ? [1, 0] : [0, 1],
            (Magnetometer, ReadBit) => [0, 2],
            (Settings, BatteryRead) => [(byte)BatteryPercent, .. LittleEndian(3900, 2)],
            _ => _registers.GetValueOrDefault((module, (byte)(register - ReadBit)), []),
        };
        Send(Notifications, [module, register, .. answer]);
    }

    protected override void Measure(in ImuSample sample)
    {
        if (IsOn(Magnetometer, MagnetometerData) && _samples++ % SamplesPerField == 0)
            Send(Notifications, [Magnetometer, MagnetometerData, .. Words(sample.MagneticFieldUt * CountsPerUt)]);
        Measure(_accelerometer, sample.AccelerationMps2 / Units.GravityMps2, _accelerations);
        Measure(_gyroscope, sample.AngularRateRadps * Units.DegPerRad, _rates);
    }

    private void Measure(MetaMotionChip chip, Vec3 reading, List<byte> unsent)
    {
        var range = _registers.GetValueOrDefault((chip.Module, Configuration), [0, chip.Ranges[1].Code])[1];
        var words = Words(reading * chip.CountsPerUnit(range)!.Value);
        if (IsOn(chip.Module, chip.Single)) Send(Notifications, [chip.Module, chip.Single, .. words]);
        if (IsOn(chip.Module, chip.Packed)) unsent.AddRange(words);
        if (unsent.Count < PackedBytes) return;
        Send(Notifications, [chip.Module, chip.Packed, .. unsent]);
        unsent.Clear();
    }

    private bool IsOn(byte module, byte dataRegister) =>
        Array.TrueForAll(
            [dataRegister, Sampling, Power], register => _registers.GetValueOrDefault((module, register)) is [1, ..]);
}
