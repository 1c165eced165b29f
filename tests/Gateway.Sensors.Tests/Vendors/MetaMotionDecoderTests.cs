using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.MetaMotion;
using static Gateway.Sensors.MetaMotion.MetaMotionChip;
using static Gateway.Sensors.Tests.Vendors.Captures;

namespace Gateway.Sensors.Tests.Vendors;

public sealed class MetaMotionDecoderTests
{
    private const double VendorsTolerance = 0.002;

    private readonly Decoded _output = new();
    private readonly MetaMotionDecoder _decoder;

    public MetaMotionDecoderTests() => _decoder = new(_output);

    [Theory]
    [InlineData(0, false, 0x05, 3, 2)]
    [InlineData(1, false, 0x08, 4, 1)]
    [InlineData(2, true, 0x02, 4, 1)]
    public void The_vendors_vectors_decode(
        int accelerationItem, bool isBmi270, byte accelerationRange, int rateItem, byte rateRange)
    {
        var items = Items("metawear-vendor-vectors");
        var (acceleration, rate) = (items[accelerationItem], items[rateItem]);
        _decoder.Expect(
            Stream(isBmi270 ? Bmi270Accelerometer : Bmi160Accelerometer, acceleration.Bytes(), accelerationRange),
            Stream(Bmi160Gyroscope, rate.Bytes(), rateRange));
        var field = items[accelerationItem == 0 ? 5 : 6];
        foreach (var item in new[] { field, acceleration, rate, items[7] }) _decoder.Push(item.Bytes(), 0);

        Assert.Equal(acceleration.List("samples").Count, _output.Samples.Count);
        foreach (var (index, sample) in _output.Samples.Index())
        {
            AssertNear(
                acceleration.List("samples")[index].Vector(), sample.AccelerationMps2 / Units.GravityMps2, VendorsTolerance);
            AssertNear(rate.List("samples")[index].Vector(), sample.AngularRateRadps * Units.DegPerRad, VendorsTolerance);
            AssertNear(field.List("samples")[^1].Vector(), sample.MagneticFieldUt, VendorsTolerance);
            Assert.Equal(rateItem == 3, sample.IsSaturated);
        }

        Assert.Equal(items[7].Number("percent"), (double?)_output.BatteryPercent);
    }

    [Fact]
    public void A_real_boards_log_decodes_and_its_unasked_stream_is_passed_over_until_it_is_expected()
    {
        var items = Items("metawear-mmr-log");
        _decoder.Push(items[1].Bytes(), 0);
        Assert.Equal(8, _output.SkippedBytes);

        _decoder.Expect(Stream(Bmi160Accelerometer, items[0].Bytes(), 0x03), Stream(Bmi160Gyroscope, items[1].Bytes(), 0));
        foreach (var item in items) _decoder.Push(item.Bytes(), 0);
        var sample = Assert.Single(_output.Samples);
        AssertNear(items[0].Vector("acc_g"), sample.AccelerationMps2 / Units.GravityMps2);
        AssertNear(items[1].Vector("gyr_raw"), sample.AngularRateRadps * Units.DegPerRad * 16.4);
    }

    [Theory]
    [InlineData(Accelerometer)]
    [InlineData(Gyroscope)]
    public void A_lost_packet_shifts_the_pairs_only_for_a_few_packets(byte losingModule)
    {
        _decoder.Expect(new(Bmi160Accelerometer, 0x1C, Units.GravityMps2), new(Bmi160Gyroscope, 0x07, Units.RadPerDeg));
        for (byte packet = 0; packet < 30; packet++)
        {
            byte[] readings = [.. Enumerable.Repeat(new byte[] { packet, 0 }, 9).SelectMany(word => word)];
            if (packet != 10 || losingModule != Accelerometer) _decoder.Push([Accelerometer, 0x1C, .. readings], packet * 0.03);
            if (packet != 10 || losingModule != Gyroscope) _decoder.Push([Gyroscope, 0x07, .. readings], packet * 0.03 + 0.0075);
        }

        Assert.Equal(90, _output.Samples.Count);
        Assert.Equal(3, _output.Samples.Count(sample => Decoded.IsPlaceOfLostSample(sample)));
        Assert.InRange(_output.Samples.Count(sample => sample.AccelerationMps2 != sample.AngularRateRadps), 0, 6);
    }

    [Theory]
    [InlineData(false, 0x28, 0x08)]
    [InlineData(true, 0xA8, 0x02)]
    public void Each_accelerometer_gets_its_own_codes_for_100_Hz_and_8_g(bool isBmi270, byte rate, byte range)
    {
        var chip = Of([0x03, 0x80, isBmi270 ? (byte)4 : (byte)1, 1])!;

        Assert.Equal((rate, range, 4096), (chip.RateSetting(100), chip.Ranges[0].Code, chip.Ranges[0].Counts));
    }

    private static MetaMotionStream Stream(MetaMotionChip chip, byte[] message, byte range) =>
        new(chip, message.Length > 8 ? chip.Packed : chip.Single, chip.CountsPerUnit(range)!.Value);
}
