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
    /// <param name="inquiry">The whole reply to the inquiry.</param>
    /// <param name="calibrations">Of the low-noise accelerometer, gyroscope, magnetometer and wide-range accelerometer.</param>
    /// <exception cref="SensorFault">The packets cannot be understood.</exception>
    public ShimmerLayout(ShimmerBoard board, byte[] inquiry, byte[] calibrations)
    {
        TicksPerPacket = Math.Max(1, (int)ReadUInt16LittleEndian(inquiry.AsSpan(1)));
        var configuration = ReadInt32LittleEndian(inquiry.AsSpan(3));
        var offsets = new Dictionary<int, int>();
        foreach (var id in inquiry[(ChannelCountOffset(board) + 2)..])
        {
            offsets[id] = PacketBytes;
            PacketBytes += Width(id);
        }

        ShimmerCalibration? Stored(int index, double scale = 1) =>
            ShimmerCalibration.Read(calibrations.AsSpan(index * ShimmerCalibration.BlockBytes), scale);
        Chip? Find(int id, bool isBigEndian, ShimmerCalibration? calibration) =>
            calibration is not null && offsets.TryGetValue(id, out var x) && offsets.TryGetValue(id + 1, out var y)
            && offsets.TryGetValue(id + 2, out var z)
                ? new(x, y, z, isBigEndian, id == LowNoiseId && board != ShimmerBoard.Shimmer3R, calibration)
                : null;

        _accelerometer = Find(WideRangeId, false, Stored(3) ?? board.WideRangeDefault(configuration >> 2 & 3))
            ?? Find(LowNoiseId, false, Stored(0) ?? board.LowNoiseDefault())
            ?? throw SensorFault.Unusable("The Shimmer sends no calibrated acceleration. Reset its calibration in Consensys.");
        _gyroscope = Find(
            GyroscopeId, board != ShimmerBoard.Shimmer3R, Stored(1, 0.01) ?? board.GyroscopeDefault(configuration >> 16 & 3));
        _magnetometer = Find(FieldId, board == ShimmerBoard.First, Stored(2) ?? board.MagnetometerDefault());
    }

    public int TicksPerPacket { get; }

    public int PacketBytes { get; } = HeaderBytes;

    public static int ChannelCountOffset(ShimmerBoard board) => board == ShimmerBoard.Shimmer3R ? 10 : 7;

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

    private sealed record Chip(int X, int Y, int Z, bool IsBigEndian, bool Is12Bit, ShimmerCalibration Calibration)
    {
        public Vec3 Read(ReadOnlySpan<byte> packet, ref SampleMarks marks)
        {
            var counts = new Vec3(Word(packet[X..]), Word(packet[Y..]), Word(packet[Z..]));
            marks |= Is12Bit ? Wire.Saturation(counts - new Vec3(1, 1, 1) * Middle12Bit, Middle12Bit) : Wire.Saturation(counts);
            return Calibration.Apply(counts);
        }

        private short Word(ReadOnlySpan<byte> bytes) => IsBigEndian ? ReadInt16BigEndian(bytes) : ReadInt16LittleEndian(bytes);
    }
}
