using CsCheck;
using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Polar;
using static Gateway.Sensors.Tests.Vendors.Captures;

namespace Gateway.Sensors.Tests.Vendors;

public sealed class PolarDecoderTests
{
    /// <summary>52 Hz, 16 bits, 8 g and three channels: figure 3 of the vendor's description of online measurement.</summary>
    private const string Settings = "000134000101100002010800040103";

    [Theory]
    [InlineData("ACC.REC", Units.GravityMps2 / 1000)]
    [InlineData("GYRO.REC", Units.RadPerDeg)]
    [InlineData("MAG.REC", 100)]
    public void The_vendors_recordings_decode_to_their_expected_values(string name, double unit)
    {
        var item = Items("polar-rec-files").Single(item => item.GetProperty("file").GetString() == name);

        var recording = PolarRecording.Parse(item.Bytes())!;
        var readings = recording.Read().SelectMany(frame => frame).ToList();

        Assert.Equal(item.Number("samples"), readings.Count);
        Assert.Equal(item.Number("factor"), recording.Settings.Factor, 1e-7);
        foreach (var (raw, reading) in item.List("first_raw").Zip(readings))
            AssertNear(raw.Vector(), reading.Value / (unit * item.Number("factor")), 1e-3);
        Assert.Equal(item.Number("last_time_ns") / 1e9, readings[^1].TimeS - PolarFrames.EpochS, 1e-6);
        Assert.All(
            readings.Zip(readings.Skip(1)),
            pair => Assert.InRange((pair.Second.TimeS - pair.First.TimeS) * recording.Settings.RateHz, 0.95, 1.05));
    }

    [Fact]
    public void A_recording_that_is_cut_off_anywhere_gives_its_whole_frames()
    {
        var file = Items("polar-rec-files")[0].Bytes();
        var whole = PolarRecording.Parse(file)!.Read().SelectMany(frame => frame).ToList();
        HashSet<int> counts = [];

        for (var length = 0; length < file.Length; length++)
        {
            var readings = PolarRecording.Parse(file.AsMemory(0, length))!.Read().SelectMany(frame => frame).ToList();
            Assert.True(readings.SequenceEqual(whole.Take(readings.Count)));
            counts.Add(readings.Count);
        }

        // The file has six frames.
        Assert.Equal(6, counts.Count);
    }

    [Fact]
    public void The_vendors_worked_example_of_a_stream_is_written_and_read()
    {
        var offer = new PolarSettings(Convert.FromHexString("00031a003400680001011000020402000400080010000401" + "03"));
        Assert.Equal(Settings, Convert.ToHexString(offer.Choose(50, 8)));

        var inForce = new PolarSettings(Convert.FromHexString(Settings + "050140DA7F39"));
        List<PolarReading> readings = [];
        Assert.True(new PolarFrames(inForce).Decode(Frame(2, 1, "80" + "D0FF6501E40F" + "0802" + "FC07FF0C13F2"), readings));

        Vec3[] counts = [new(-48, 357, 4068), new(-52, 364, 4067), new(-40, 383, 4053)];
        Assert.Equal(3, readings.Count);
        foreach (var (count, reading) in counts.Zip(readings))
            AssertNear(count * 0.000244, reading.Value / Units.GravityMps2, 1e-6);
    }

    [Theory]
    [InlineData("00" + "01FE7F", 1, -2, 127)]
    [InlineData("01" + "0100FEFFE803", 1, -2, 1000)]
    [InlineData("02" + "010000FEFFFFE80300", 1, -2, 1000)]
    public void Plain_frames_are_in_thousandths_of_g_whatever_the_factor(string hex, int x, int y, int z)
    {
        List<PolarReading> readings = [];

        new PolarFrames(new(Convert.FromHexString(Settings + "050140DA7F39"))).Decode(Frame(2, 1, hex), readings);

        AssertNear(new Vec3(x, y, z) / 1000, Assert.Single(readings).Value / Units.GravityMps2);
    }

    [Fact]
    public void A_lost_frame_leaves_a_hole_and_a_clipped_reading_is_marked()
    {
        var (decoder, readings) = (new PolarFrames(new(Convert.FromHexString(Settings))), new List<PolarReading>());

        foreach (var last in new[] { 2, 4, 8 })
            decoder.Decode(Frame(2, last / 52.0, "01" + "00000000E803" + "00000000401F"), readings);

        Assert.Equal([1, 2, 3, 4, 7, 8], readings.Select(reading => Math.Round((reading.TimeS - PolarFrames.EpochS) * 52, 2)));
        Assert.Equal([SampleMarks.None, SampleMarks.Saturated], readings[..2].Select(reading => reading.Saturation));
    }

    [Fact]
    public void Angular_rate_is_interpolated_to_the_times_of_acceleration_and_its_absence_holds_nothing_up_for_long()
    {
        var (output, settings) = (new Decoded(), new PolarSettings(Convert.FromHexString(Settings)));
        var stream = new PolarStream(output, settings, settings);

        stream.Push(Frame(2, 1.015, "01" + "00000000E803"));
        stream.Push(Frame(5, 1.00, "80" + "000000000000"));
        Assert.Empty(output.Samples);
        stream.Push(Frame(5, 1.02, "80" + "040000000000"));
        foreach (var timeS in new[] { 2, 6 }) stream.Push(Frame(2, timeS, "01" + "00000000E803"));

        Assert.Equal([true, false], output.Samples.Select(sample => sample.HasGyroscope));
        AssertNear(new(3, 0, 0), output.Samples[0].AngularRateRadps * Units.DegPerRad, 1e-3);
    }

    [Fact]
    public void Packets_are_numbered_as_the_vendor_describes_and_a_gap_spoils_the_message()
    {
        byte[] message = [.. Enumerable.Range(0, 19 * 17 + 1).Select(index => (byte)index)];
        var packets = PolarPackets.Cut(message, 20).ToList();
        Assert.Equal(
            "061727374757677787" + "97A7B7C7D7E7F7" + "0713", Convert.ToHexString([.. packets.Select(packet => packet[0])]));

        var joiner = new PolarPackets();
        Assert.Equal(message, Assert.Single(packets.Select(packet => joiner.Join(packet)).OfType<PolarMessage>()).Data.ToArray());
        packets.RemoveAt(3);
        Assert.Equal(
            PolarMessage.Damaged, Assert.Single(packets.Select(packet => joiner.Join(packet)).OfType<PolarMessage>()).Result);
        Assert.Equal(PolarMessage.NoSuchFile, joiner.Join([0, 103, 0])!.Result);
    }

    [Fact]
    public void A_recording_is_kept_for_more_than_one_unreadable_frame_but_not_for_unwritten_flash()
    {
        const int FirstFormatAt = 56 + 9, FrameBytes = 230;
        var file = Items("polar-rec-files")[0].Bytes();
        static bool IsKept(byte[] bytes)
        {
            var recording = PolarRecording.Parse(bytes)!;
            Assert.InRange(recording.Read().Count(), 4, 6);
            return recording.HasUnreadData;
        }

        Assert.False(IsKept([.. file, .. new byte[4096]]));
        file[FirstFormatAt] = 0x8F;
        Assert.False(IsKept(file));
        file[FirstFormatAt + FrameBytes] = 0x8F;
        Assert.True(IsKept(file));
    }

    [Fact]
    public void A_few_damaged_bytes_never_throw_or_lose_most_of_a_recording_unnoticed()
    {
        var file = Items("polar-rec-files")[0].Bytes();

        Gen.Select(Gen.Int[56, file.Length - 1], Gen.Byte).ForEach(2000, change =>
        {
            byte[] damaged = [.. file];
            damaged[change.Item1] = change.Item2;
            var recording = PolarRecording.Parse(damaged)!;
            var frames = recording.Read().Count();
            Assert.True(frames >= 2 || recording.HasUnreadData, $"{change}");
        });
    }

    private static byte[] Frame(byte type, double timeS, string formatAndSamples) =>
        [type, .. BitConverter.GetBytes((long)Math.Round(timeS * 1e9)), .. Convert.FromHexString(formatAndSamples)];
}
