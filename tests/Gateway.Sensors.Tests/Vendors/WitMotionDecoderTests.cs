using System.Text.Json;
using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.WitMotion;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;
using static Gateway.Sensors.Tests.Vendors.Captures;

namespace Gateway.Sensors.Tests.Vendors;

public sealed class WitMotionDecoderTests
{
    private readonly Decoded _output = new();
    private readonly WitMotionDecoder _decoder;

    public WitMotionDecoderTests() => _decoder = new(_output);

    private List<ImuSample> Samples => _output.Samples.FindAll(sample => !Decoded.IsPlaceOfLostSample(sample));

    [Theory]
    [InlineData("witmotion-ble-100hz")]
    [InlineData("witmotion-ble-motion")]
    [InlineData("witmotion-ble-register-replies")]
    [InlineData("witmotion-usb20-at-rest")]
    public void Captured_notifications_decode_to_their_samples_and_registers(string capture)
    {
        var replies = new List<byte[]>();
        _output.OnReply = reply => replies.Add(reply.ToArray());
        foreach (var item in Items(capture)) _decoder.PushNotification(item.Bytes());

        var frames =
            Items(capture).SelectMany(item => item.List("frames")).ToLookup(frame => frame.GetProperty("type").GetString());
        AssertSamples([.. frames["0x61"]]);
        Assert.Equal(frames["0x71"].Select(frame => frame.Number("start_register")), replies.Select(reply => (double)reply[2]));
        Assert.Equal(
            frames["0x71"].Select(frame => frame.List("registers")[0].GetInt16()),
            replies.Select(reply => BitConverter.ToInt16(reply, 4)));
        Assert.Equal(0, _output.SkippedBytes);
    }

    [Theory]
    [InlineData("witmotion-serial-assorted", 0, 25.69)]
    [InlineData("witmotion-serial-assorted", 1, 28.69)]
    [InlineData("witmotion-serial-assorted", 2, null)]
    [InlineData("witmotion-serial-hwt905", 0, 19.75)]
    public void A_captured_run_of_11_byte_frames_is_one_sample(string capture, int index, double? temperatureC)
    {
        var item = Items(capture)[index];
        _decoder.Push([.. item.Bytes(), .. item.Bytes()]);

        Vec3? Expected(string name) =>
            item.List("frames").Select(frame => frame.Vector(name)).FirstOrDefault(value => value is not null);
        Assert.Equal(2, Samples.Count);
        Assert.All(Samples, sample =>
        {
            AssertNear(Expected("acc_g"), sample.AccelerationMps2 / Units.GravityMps2);
            AssertNear(Expected("gyr_dps"), sample.AngularRateRadps * Units.DegPerRad);
            AssertNear(Expected("mag_raw") ?? Vec3.Zero, sample.MagneticFieldUt / WitMotionDecoder.UtPerCount);
            Assert.Equal(Expected("mag_raw")?.Length > 0, sample.HasMagnetometer);
            Assert.Equal(temperatureC, sample.HasTemperature ? Math.Round(sample.TemperatureC, 2) : null);
        });
        Assert.Equal(0, _output.SkippedBytes);
    }

    [Fact]
    public void Frames_cut_on_USB_give_no_false_sample_and_keep_their_place()
    {
        var capture = Read("witmotion-usb20-lost-bytes");
        _decoder.Push(capture.Bytes());

        AssertSamples(capture.List("frames"));
        Assert.Equal(3, _output.Samples.FindIndex(sample => Decoded.IsPlaceOfLostSample(sample)));
        Assert.Equal(4, _output.SkippedBytes);
    }

    [Fact]
    public void The_28_byte_frames_of_a_logger_decode_and_name_it()
    {
        _decoder.Push([.. Binary("witmotion-28byte-log"), 0x55, 0x61]);

        AssertSamples(Read("witmotion-28byte-log").List("frames"));
        Assert.Contains("WT901SDCL-BT50", _output.Product);
    }

    [Fact]
    public void The_28_byte_frames_of_a_vibration_sensor_are_refused_by_name()
    {
        var frame = Convert.FromHexString("5561" + "030002000100" + "000000000000" + "c409" + "050004000200" + "0a000c000b00");
        for (var count = 0; count < 10; count++) _decoder.PushNotification(frame);

        Assert.Empty(_output.Samples);
        Assert.Contains("WTVB01", _output.Refusal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_reading_at_the_end_of_the_range_is_marked(bool hasLongFrames)
    {
        var device =
            new SimulatedWitMotion { HasLongFrames = hasLongFrames, Send = (_, bytes) => _decoder.PushNotification(bytes) };
        device.Offer(Playing.Pose);
        device.Offer(Playing.Pose with { TimeS = 0.01, AngularRateRadps = new(0, -40, 0) });
        device.Offer(Playing.Pose with { TimeS = 0.02, AccelerationMps2 = new(200, 0, 0) });

        Assert.Equal([false, true, true], Samples.Select(sample => sample.IsSaturated));
    }

    [Fact]
    public void A_run_that_lost_a_frame_keeps_its_place_and_gives_no_half_sample()
    {
        var runs = 0;
        var device =
            new SimulatedWitMotion { Send = (_, bytes) => _decoder.Push(++runs == 4 ? [.. bytes[..15], .. bytes[22..]] : bytes) };
        foreach (var sample in Playing.Held().Take(8)) device.Offer(sample);

        Assert.Equal(8, _output.Samples.Count);
        Assert.True(Decoded.IsPlaceOfLostSample(_output.Samples[3]));
        Assert.All(Samples, sample => Assert.True(sample.HasGyroscope));
    }

    [Theory]
    [InlineData(411, 100)]
    [InlineData(380, 50)]
    [InlineData(300, 0)]
    [InlineData(0, null)]
    public void The_battery_follows_the_vendors_steps_and_zero_is_no_reading(int centivolts, int? percent) =>
        Assert.Equal(percent, WitMotionBattery.Percent(centivolts));

    private void AssertSamples(List<JsonElement> frames)
    {
        Assert.Equal(frames.Count, Samples.Count);
        foreach (var (frame, sample) in frames.Zip(Samples))
        {
            AssertNear(frame.Vector("acc_g"), sample.AccelerationMps2 / Units.GravityMps2);
            AssertNear(frame.Vector("gyr_dps"), sample.AngularRateRadps * Units.DegPerRad);
        }
    }
}
