using System.Text.Json;
using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.XsensMti;
using static Gateway.Sensors.Tests.Vendors.Captures;

namespace Gateway.Sensors.Tests.Vendors;

public sealed class MtiDecoderTests
{
    private static readonly byte[] OneG = Convert.FromHexString("40200c" + "00000000" + "00000000" + "411ce80a");

    private readonly Decoded _output = new();
    private readonly MtiDecoder _decoder;

    public MtiDecoderTests() => _decoder = new(_output);

    [Theory]
    [InlineData("xsens-mti-float32")]
    [InlineData("xsens-mti-float64")]
    [InlineData("xsens-mti-fp1220")]
    [InlineData("xsens-mti-fp1632")]
    public void Captures_in_every_number_format_decode(string capture)
    {
        _decoder.Push(Binary(capture));

        var messages = Read(capture).List("messages").FindAll(message => message.Vector("Acceleration") is not null);
        Assert.Equal(messages.Count, _output.Samples.Count);
        foreach (var (message, sample) in messages.Zip(_output.Samples)) AssertSample(message, sample);
        Assert.Equal((0, 0), (_output.SkippedBytes, _output.LostSamples));
    }

    [Fact]
    public void A_capture_without_acceleration_gives_no_sample_and_its_field_decodes_once_acceleration_is_added()
    {
        var bytes = Binary("xsens-mti-mag-quaternion");
        _decoder.Push(bytes);
        Assert.Equal((0, 0, 0), (_output.Samples.Count, _output.SkippedBytes, _output.LostSamples));

        foreach (var message in Read("xsens-mti-mag-quaternion").List("messages"))
            AssertNear(message.Vector("MagneticField") ?? Vec3.Zero, FieldOf(bytes.AsSpan((int)message.Number("offset"))), 1e-6);
    }

    [Fact]
    public void The_messages_of_an_MTi_300_decode_with_their_clipping()
    {
        var (items, replies) = (Items("xsens-mti300-messages"), new List<double>());
        _output.OnReply = reply => replies.Add(reply[0]);
        foreach (var item in items[4..].Concat(items[..4])) _decoder.Push(item.Bytes());

        Assert.Equal(items[..4].Select(item => item.Number("mid")), replies);
        Assert.Equal([false, true], _output.Samples.Select(sample => sample.IsSaturated));
        foreach (var (item, sample) in items[4..].Zip(_output.Samples)) AssertSample(item, sample);
        AssertNear(items[6].Vector("MagneticField"), FieldOf(items[6].Bytes()), 1e-6);
    }

    [Fact]
    public void Commands_are_framed_as_a_real_unit_frames_them() =>
        Assert.Equal("FAFF3000D1", Convert.ToHexString(MtiDecoder.Frame(MtiDriver.GoToConfiguration)));

    [Theory]
    [InlineData("ffffffce", "00000032")]
    [InlineData("337f97ce", "00000032")]
    public void Time_wraps_at_32_bits_or_after_a_day_and_the_counter_counts_loss_across_its_own_wrap(string before, string after)
    {
        _decoder.Push(MtiDecoder.Frame(MtiDecoder.Data, [.. Convert.FromHexString($"102002fffe106004{before}"), .. OneG]));
        _decoder.Push(MtiDecoder.Frame(MtiDecoder.Data, [.. Convert.FromHexString($"1020020001106004{after}"), .. OneG]));

        Assert.Equal(0.01, _output.Samples[1].TimeS - _output.Samples[0].TimeS, 1e-9);
        Assert.Equal(2, _output.LostSamples);
    }

    [Fact]
    public void A_frame_with_an_extended_length_decodes()
    {
        byte[] frame = [0xFA, 0xFF, 0x36, 0xFF, 0x01, 0x0C, 0x70, 0x20, 250, .. new byte[250], .. OneG, 0];
        frame[^1] = (byte)-frame.Skip(1).Sum(value => value);
        _decoder.Push(frame);

        AssertNear(new(0, 0, 9.80665), Assert.Single(_output.Samples).AccelerationMps2, 1e-5);
    }

    private static Vec3 FieldOf(ReadOnlySpan<byte> frame)
    {
        var output = new Decoded();
        new MtiDecoder(output).Push(MtiDecoder.Frame(MtiDecoder.Data, [.. frame.Slice(4, frame[3]), .. OneG]));
        return output.Samples.Single().MagneticFieldUt / MtiDecoder.UtPerUnit;
    }

    private static void AssertSample(JsonElement message, ImuSample sample)
    {
        Assert.Equal(message.Number("SampleTimeFine") / 10_000, sample.TimeS, 1e-9);
        AssertNear(message.Vector("Acceleration"), sample.AccelerationMps2, 1e-6);
        AssertNear(message.Vector("RateOfTurn"), sample.AngularRateRadps, 1e-6);
        AssertNear(message.Vector("MagneticField") ?? Vec3.Zero, sample.MagneticFieldUt / MtiDecoder.UtPerUnit, 1e-6);
    }
}
