using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Shimmer3;
using Gateway.Sensors.Supervision;
using Gateway.Testing.Sensors;
using static Gateway.Sensors.Tests.Vendors.Captures;

namespace Gateway.Sensors.Tests.Vendors;

public sealed class ShimmerDecoderTests
{
    private static readonly byte[] Blank = new byte[84];

    private readonly Decoded _output = new();

    [Theory]
    [InlineData("shimmer3-imu-records", "acc_wr_ms2")]
    [InlineData("shimmer3-imu-records-later", "acc_wr_ms2")]
    [InlineData("shimmer3-imu-records-later", "acc_ln_ms2")]
    public void A_real_recording_decodes_to_what_the_vendors_program_exported(string name, string accelerometer)
    {
        var capture = Read(name);

        // Renaming the wide-range channels leaves the low-noise accelerometer to be used.
        var channels = capture.List("channel_ids").Select(id => id.GetByte())
            .Select(id => accelerometer == "acc_ln_ms2" && id is 4 or 5 or 6 ? (byte)(id + 9) : id);
        var blocks = capture.GetProperty("calibration_hex");
        var layout = new ShimmerLayout(
            ShimmerBoard.Later,
            Inquiry((short)capture.Number("rate_divisor"), capture.GetProperty("config_bytes_hex").GetString()!, [.. channels]),
            [.. blocks.Bytes("acc_ln"), .. blocks.Bytes("gyr"), .. blocks.Bytes("mag"), .. blocks.Bytes("acc_wr")]);
        var items = capture.List("items");
        new ShimmerDecoder(_output) { Layout = layout }.Push([.. items.SelectMany(item => item.Bytes().Prepend((byte)0)), 0xFF]);

        Assert.Equal(items.Count, _output.Samples.Count);
        foreach (var (item, sample) in items.Zip(_output.Samples))
        {
            Assert.Equal(item.Number("ticks") / 32768, sample.TimeS);
            AssertNear(item.Vector(accelerometer), sample.AccelerationMps2);
            AssertNear(item.Vector("gyr_dps"), sample.AngularRateRadps * Units.DegPerRad);

            // This unit's other chips were calibrated half a turn about z from the maker's axes, and the export mixes the two.
            var field = item.Vector("mag")!.Value;
            AssertNear(new Vec3(-field.X, -field.Y, field.Z), sample.MagneticFieldUt / ShimmerLayout.UtPerUnit);
            if (item.GetProperty("raw").Vector("gyr")!.Value.X == short.MinValue) Assert.True(sample.IsSaturated);
        }

        // Physics decides: in one frame with the gyroscope, the field turns against the rate of turn. The unit's own iron adds
        // an offset, which was fitted by least squares.
        var ironUt = new Vec3(-61, 55, 39);
        var steps = _output.Samples.Chunk(5).Where(run => !run.Any(sample => sample.IsSaturated))
            .Select(run => (
                Seen: run[^1].MagneticFieldUt - run[0].MagneticFieldUt,
                Due: run[..^1].Select(now => (now.MagneticFieldUt - ironUt).Cross(now.AngularRateRadps))
                    .Aggregate((sum, turn) => sum + turn)))
            .ToList();
        var agreement = steps.Sum(step => step.Seen.Dot(step.Due)) / steps.Sum(step => step.Seen.Length * step.Due.Length);
        Assert.InRange(agreement, 0.9, 1);
    }

    [Fact]
    public void Real_replies_are_each_taken_whole_and_their_calibration_is_the_factorys()
    {
        var items = Items("shimmer3-bluetooth-vectors").FindAll(item => item.TryGetProperty("request", out _));
        var replies = new List<byte[]>();
        _output.OnReply = reply => replies.Add(reply.ToArray());
        new ShimmerDecoder(_output).Push([.. items.SelectMany(item => item.Bytes().Prepend((byte)0xFF))]);

        Assert.Equal(items.Select(item => item.Bytes()), replies.Where(reply => reply is not [0xFF]));
        Assert.Equal(100, _output.BatteryPercent);
        var (blocks, counts) = (items[^1].Bytes()[1..], new Vec3(100, -2000, 3000));
        AssertNear(ShimmerCalibration.Read(blocks)!.Apply(counts), ShimmerBoard.Later.LowNoiseDefault()!.Apply(counts));
        AssertNear(
            ShimmerCalibration.Read(blocks.AsSpan(21), 0.01)!.Apply(counts),
            ShimmerBoard.Later.GyroscopeDefault(1).Apply(counts));
        Assert.Null(ShimmerCalibration.Read(blocks.AsSpan(42)));
        AssertNear(
            ShimmerCalibration.Read(blocks.AsSpan(63))!.Apply(counts), ShimmerBoard.Later.WideRangeDefault(0).Apply(counts));
    }

    [Fact]
    public void Real_packets_of_another_channel_are_refused_alone_and_give_their_times_beside_acceleration()
    {
        var items = Items("shimmer3-bluetooth-vectors");
        Assert.Throws<SensorFault>(() => new ShimmerLayout(ShimmerBoard.Later, items[0].Bytes(), Blank));

        var layout = new ShimmerLayout(ShimmerBoard.Later, [.. items[0].Bytes(), 4, 5, 6], Blank);
        new ShimmerDecoder(_output) { Layout = layout }.Push(
            [.. items[4].Bytes(), .. new byte[6], .. items[5].Bytes(), .. new byte[7]]);
        Assert.Equal(items[0].Number("rate_hz"), ShimmerLayout.TicksPerS / layout.TicksPerPacket);
        Assert.Equal(items[4..6].Select(item => item.Number("ticks") / 32768), _output.Samples.Select(sample => sample.TimeS));
    }

    [Theory]
    [InlineData(new[] { 16776000, 16776640, 64, 704 }, new[] { 0, 1, 2, 3 })]
    [InlineData(new[] { 16775936, 16776576, 0, 640 }, new[] { 0, 1, 2, 3 })]
    [InlineData(new[] { 9000000, 9000640, 0, 9001920, 9002560 }, new[] { 0, 1, 3, 4 })]
    [InlineData(new[] { 16700000, 16700640, 0, 16701920 }, new[] { 0, 1, 3 })]
    [InlineData(new[] { 1000, 1640, 1640, 1000, 9000, 9640 }, new[] { 0, 1 })]
    public void A_wrap_is_told_from_a_zero_a_repeat_and_a_step_back(int[] ticks, int[] steps)
    {
        var packets = ticks.SelectMany(tick => BitConverter.GetBytes(tick << 8).Concat(Enumerable.Repeat((byte)7, 18)));
        new ShimmerDecoder(_output) { Layout = WireFormats.ShimmerLayout }.Push([.. packets, 0xFF, 0xFF, 0xFF, 0xFF]);

        var found = _output.Samples.Select(sample => (sample.TimeS - _output.Samples[0].TimeS) * 32768 / 640);
        Assert.Equal(steps.Select(step => (double)step), found.Where(step => step < 10));
    }

    [Fact]
    public void An_unknown_channel_is_refused_since_its_width_is_unknown()
    {
        var inquiry = Inquiry(640, "00000000", [4, 5, 6, 0x77]);

        Assert.Contains("0x77", Assert.Throws<SensorFault>(() => new ShimmerLayout(default, inquiry, Blank)).Message);
    }

    [Theory]
    [InlineData(3.2, 0)]
    [InlineData(3.627, 6)]
    [InlineData(3.663, 14)]
    [InlineData(3.717, 26)]
    [InlineData(3.789, 49)]
    [InlineData(3.969, 81)]
    [InlineData(4.3, 100)]
    public void The_battery_follows_the_table_in_the_manual(double volts, int percent)
    {
        new ShimmerDecoder(_output).Push([0x8A, 0x94, .. BitConverter.GetBytes((short)Math.Round(volts * 4095 / 6)), 0]);

        Assert.Equal(percent, _output.BatteryPercent);
    }

    [Theory]
    [InlineData(44, 2, 171, true)]
    [InlineData(44, 2, 0, false)]
    [InlineData(36, 3, 0, true)]
    [InlineData(36, 2, 0, false)]
    public void Boards_with_the_later_chips_are_known_by_their_revision(byte id, byte major, byte minor, bool isLater) =>
        Assert.Equal(isLater ? ShimmerBoard.Later : ShimmerBoard.First, ShimmerBoards.Of(3, id, major, minor));

    [Theory]
    [InlineData(false, "8a71258a942e0b80")]
    [InlineData(true, "8a7125018a942e0b80")]
    public void A_3Rs_status_is_as_long_as_its_firmware_makes_it(bool isLong, string bytes)
    {
        new ShimmerDecoder(_output) { Board = ShimmerBoard.Shimmer3R, HasLongStatus = isLong }.Push(Convert.FromHexString(bytes));

        Assert.Equal((100, 0), (_output.BatteryPercent, _output.SkippedBytes));
    }

    [Fact]
    public void An_uncalibrated_3Rs_gyroscope_gives_70_millidegrees_a_second_for_a_count()
    {
        // Range code 4 has its top bit in the fifth byte. The block is the firmware's: 14.00 counts for 1 °/s.
        var inquiry = Inquiry(320, "08000000040000", [4, 5, 6, 10, 11, 12]);
        byte[] blocks = [.. new byte[21], .. Convert.FromHexString("000000000000057805780578" + "9c000000640000009c"), .. Blank];
        var sample = new ShimmerLayout(ShimmerBoard.Shimmer3R, inquiry, blocks).Read([.. new byte[12], 0xE8, 0x03, 0, 0], 0);

        AssertNear(new Vec3(0, 70, 0), sample.AngularRateRadps * Units.DegPerRad);
    }

    [Fact]
    public void A_gyroscope_with_no_calibration_at_its_range_takes_the_axes_of_the_calibrated_accelerometer()
    {
        // The same turn, read once by the unit's real calibration at 500 °/s and once by the nominal one at 2000 °/s.
        var blocks = Read("shimmer3-imu-records").GetProperty("calibration_hex");
        Vec3 Rate(string configuration, byte[] gyroscope, short counts)
        {
            var layout = new ShimmerLayout(
                ShimmerBoard.Later, Inquiry(320, configuration, [4, 5, 6, 10, 11, 12]),
                [.. new byte[21], .. gyroscope, .. new byte[21], .. blocks.Bytes("acc_wr")]);
            byte[] word = [(byte)(counts >> 8), (byte)counts];
            return layout.Read([.. new byte[10], .. word, .. word, .. word], 0).AngularRateRadps;
        }

        var (calibrated, nominal) = (Rate("0c000100", blocks.Bytes("gyr"), 16000), Rate("0c000300", new byte[21], 4000));
        Assert.InRange(calibrated.Dot(nominal) / calibrated.Length / nominal.Length, 0.99, 1);
    }

    private static byte[] Inquiry(short divisor, string config, byte[] channels) =>
        [0x02, .. BitConverter.GetBytes(divisor), .. Convert.FromHexString(config), (byte)channels.Length, 1, .. channels];
}
