using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.Shimmer3;

/// <summary>Where each quantity lies in a data packet and how to calibrate it, from the sensor's own answers.</summary>
internal sealed class ShimmerLayout
{
    public const int HeaderBytes = 4;
    public const double TicksPerS = 32768;

    /// <summary>The field's unit is near enough a gauss.</summary>
    public const double UtPerUnit = 100;

    private const int LowNoiseId = 0x00, WideRangeId = 0x04, FieldId = 0x07, GyroscopeId = 0x0A;
    private const double Middle12Bit = 2047.5;

    private readonly Chip _accelerometer;
    private readonly Chip? _gyroscope, _magnetometer;

    /// <param name="board">Its generation.</param>
    /// <param name="reply">The whole reply to the inquiry.</param>
    /// <param name="calibrations">Of the low-noise accelerometer, gyroscope, magnetometer and wide-range accelerometer.</param>
    /// <exception cref="SensorFault">The packets cannot be understood.</exception>
    public ShimmerLayout(ShimmerBoard board, byte[] reply, byte[] calibrations)
    {
        var inquiry = new ShimmerInquiry(board, reply);
        TicksPerPacket = inquiry.TicksPerPacket;
        var offsets = new Dictionary<int, int>();
        foreach (var id in inquiry.Channels)
        {
            offsets[id] = PacketBytes;
            PacketBytes += Width(id);
        }

        Chip? Find(int id, bool isBigEndian, int block, ShimmerCalibration? nominal)
        {
            var stored = ShimmerCalibration.Read(
                calibrations.AsSpan(block * ShimmerCalibration.BlockBytes), id == GyroscopeId ? 0.01 : 1);
            var calibration = stored is { IsFiller: false } ? stored : nominal ?? stored;
            if (calibration is null || !offsets.TryGetValue(id, out var x) || !offsets.TryGetValue(id + 1, out var y)
                || !offsets.TryGetValue(id + 2, out var z))
            {
                return null;
            }

            // The two chips whose nominal figures we leave to the firmware both lie flipped.
            var is12Bit = id == LowNoiseId && board != ShimmerBoard.Shimmer3R;
            return new(x, y, z, isBigEndian, is12Bit, calibration, nominal?.Axes ?? ShimmerAxes.Flipped);
        }

        _accelerometer = Find(WideRangeId, false, 3, board.WideRangeDefault(inquiry.AccelerometerRange))
            ?? Find(LowNoiseId, false, 0, board.LowNoiseDefault())
            ?? throw SensorFault.Unusable("The Shimmer sends no calibrated acceleration. Reset its calibration in Consensys.");
        var gyroscope = Find(GyroscopeId, board != ShimmerBoard.Shimmer3R, 1, board.GyroscopeDefault(inquiry.GyroscopeRange));
        if (_accelerometer.Calibration.IsFiller) Uncalibrated.Add("accelerometer");
        if (gyroscope is { Calibration.IsFiller: true }) Uncalibrated.Add("gyroscope");
        _gyroscope = gyroscope?.InFrameOf(_accelerometer);
        _magnetometer = Find(FieldId, board == ShimmerBoard.First, 2, board.MagnetometerDefault())?.InFrameOf(_accelerometer);
    }

    public int TicksPerPacket { get; }

    public int PacketBytes { get; } = HeaderBytes;

    /// <summary>The chips that are read by nominal figures, since they have no calibration at their range.</summary>
    public List<string> Uncalibrated { get; } = [];

    public ImuSample Read(ReadOnlySpan<byte> packet, double timeS)
    {
        var marks = (_gyroscope is null ? 0 : SampleMarks.Gyroscope) | (_magnetometer is null ? 0 : SampleMarks.Magnetometer);
        var fieldMarks = SampleMarks.None;
        var accelerationMps2 = _accelerometer.Read(packet, ref marks);
        var rateRadps = _gyroscope?.Read(packet, ref marks) * Units.RadPerDeg;
        var fieldUt = _magnetometer?.Read(packet, ref fieldMarks) * UtPerUnit;
        return new(timeS, accelerationMps2, rateRadps ?? default, fieldUt ?? default, marks);
    }

    private static int Width(int id) => id switch
    {
        0x1D or 0x20 => 1,
        0x1B or 0x1E or 0x1F or 0x21 or 0x22 => 3,
        <= 0x13 or 0x1A or 0x1C or (>= 0x23 and <= 0x28) => 2,
        _ => throw SensorFault.Unusable(
            $"The Shimmer sends the unknown channel 0x{id:X2}. Switch its other sensors off in Consensys."),
    };

    private sealed record Chip(
        int X, int Y, int Z, bool IsBigEndian, bool Is12Bit, ShimmerCalibration Calibration, ShimmerAxes MakersAxes)
    {
        /// <summary>
        /// Whoever calibrates a chip chooses the unit's axes, for that chip and range alone. How the chips lie on the board is
        /// known, so the maker's axes lead from one choice to another.
        /// </summary>
        public Chip InFrameOf(Chip other)
        {
            if (Calibration.Axes.Squared is not { } own || other.Calibration.Axes.Squared is not { } others) return this;
            Vec3 Turn(Vec3 vector) => others.ToUnit(other.MakersAxes.ToChip(MakersAxes.ToUnit(own.ToChip(vector))));
            return this with { Calibration = Calibration.Then(Turn) };
        }

        public Vec3 Read(ReadOnlySpan<byte> packet, ref SampleMarks marks)
        {
            var counts = new Vec3(Word(packet[X..]), Word(packet[Y..]), Word(packet[Z..]));
            marks |= Is12Bit ? Wire.Saturation(counts - new Vec3(1, 1, 1) * Middle12Bit, Middle12Bit) : Wire.Saturation(counts);
            return Calibration.Apply(counts);
        }

        private short Word(ReadOnlySpan<byte> bytes) => IsBigEndian ? ReadInt16BigEndian(bytes) : ReadInt16LittleEndian(bytes);
    }
}
