using System.Text.Json;
using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Open;
using static Gateway.Sensors.Tests.Vendors.Captures;

namespace Gateway.Sensors.Tests.Vendors;

/// <summary>The published vectors, the C encoder and the decoder are three separate works that must agree.</summary>
public sealed class OpenProtocolTests
{
    private static readonly JsonElement Vectors =
        JsonElement.Parse(File.ReadAllText(Repository.PathOf("firmware-protocols/open-vectors.json")));

    private readonly Decoded _output = new();

    [Fact]
    public async Task The_C_encoder_writes_the_published_vectors_and_the_decoder_reads_their_values()
    {
        using var folder = new TempDirectory();
        var source = Repository.PathOf("firmware-protocols/c");
        using var compiler = new ChildProcess(
            Needs.Program("cc"),
            [
                "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror",
                "-o", folder.PathOf("vectors"), $"{source}/rehab_open.c", $"{source}/print_vectors.c",
            ]);
        Assert.True(await compiler.ExitAsync() == 0, compiler.Output);
        var command = OpenFrame.Build(OpenFrame.SetRate, [100, 0]);
        byte[] damaged = [.. command[..5], 50, .. command[6..]];
        using var encoder = new ChildProcess(folder.PathOf("vectors"), [Convert.ToHexString([0x52, .. damaged, .. command])]);
        Assert.Equal(0, await encoder.ExitAsync());

        var lines = encoder.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(Vectors.List("fromSensor").Select(vector => vector.GetProperty("hex").GetString()).Append("100"), lines);
        Assert.Equal(Vectors.List("fromGateway")[0].Bytes(), command);
        new OpenDecoder(_output).Push(Convert.FromHexString(string.Concat(lines[..^1])));
        AssertVectorsValues();
    }

    [Fact]
    public void The_CRC_has_the_standard_check_value() => Assert.Equal(0x29B1, OpenFrame.Crc("123456789"u8));

    [Fact]
    public void Any_single_flipped_bit_loses_the_frame()
    {
        var frame = Vectors.List("fromSensor")[0].Bytes();
        for (var bit = 0; bit < 8 * frame.Length; bit++)
        {
            byte[] damaged = [.. frame, .. new byte[300]];
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            new OpenDecoder(_output).Push(damaged);
        }

        Assert.Empty(_output.Samples);
    }

    [Fact]
    public void A_newer_version_is_refused_and_an_unknown_type_passed_over()
    {
        var decoder = new OpenDecoder(_output);
        decoder.Push(OpenFrame.Build(0x40, [1, 2, 3]));
        Assert.Equal((null, 0), (_output.Refusal, _output.SkippedBytes));

        var frame = Vectors.List("fromSensor")[0].Bytes();
        frame[2] = 2;
        BitConverter.TryWriteBytes(frame.AsSpan(^2), OpenFrame.Crc(frame.AsSpan(2..^2)));
        decoder.Push([.. frame, .. frame]);
        Assert.Empty(_output.Samples);
        Assert.Contains("version 2", _output.Refusal);
    }

    private void AssertVectorsValues()
    {
        var expected = Vectors.List("fromSensor").Where(vector => vector.TryGetProperty("samples", out _))
            .SelectMany(vector => vector.List("samples")).ToList();
        Assert.Equal(expected.Count, _output.Samples.Count);
        foreach (var (values, sample) in expected.Zip(_output.Samples))
        {
            Assert.Equal(values.Number("timeUs"), Math.Round(sample.TimeS * 1e6) % (1L << 32));
            AssertNear(values.Vector("accelerationG"), sample.AccelerationMps2 / Units.GravityMps2);
            AssertNear(values.Vector("angularRateDps") ?? Vec3.Zero, sample.AngularRateRadps * Units.DegPerRad);
            AssertNear(values.Vector("magneticFieldUt") ?? Vec3.Zero, sample.MagneticFieldUt);
            Assert.Equal(values.Vector("angularRateDps") is not null, sample.HasGyroscope);
        }

        Assert.Equal(0.05, _output.Samples[^1].TimeS - _output.Samples[0].TimeS, 1e-9);
        Assert.Equal([false, true, false, false], _output.Samples.Select(sample => sample.IsSaturated));
        Assert.Equal(
            (2, 87, 50, 31.5f), (_output.LostSamples, _output.BatteryPercent, _output.RateHz, _output.Samples[^1].TemperatureC));
    }
}
