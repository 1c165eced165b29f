using Gateway.Sensors.Decoding;
using Gateway.Sensors.MetaMotion;
using Gateway.Sensors.MovellaDot;
using Gateway.Sensors.Open;
using Gateway.Sensors.Shimmer3;
using Gateway.Sensors.WitMotion;
using Gateway.Sensors.XsensMti;
using Gateway.Simulation.Devices;

namespace Gateway.Testing.Sensors;

/// <summary>Each wire format's decoder, and a stream for it from its simulated device.</summary>
internal static class WireFormats
{
    public const int Samples = 200;

    /// <summary>The formats that are streams of bytes, which a link may cut anywhere.</summary>
    public static string[] Streams => ["witmotion-11", "witmotion-20", "shimmer3", "xsens-mti", "open"];

    public static string[] All => [.. Streams, "movella-dot", "metamotion"];

    /// <summary>That of a simulated Shimmer before it is set up: 640 ticks a packet, and nine channels.</summary>
    public static ShimmerLayout ShimmerLayout =>
        new(ShimmerBoard.Later, Convert.FromHexString("0280020000000009010a0b0c040506070809"), new byte[84]);

    public static BytesHandler Decoder(string format, Decoded output)
    {
        var metaMotion = new MetaMotionDecoder(output);
        metaMotion.Expect(new(MetaMotionChip.Bmi160Accelerometer, 0x1C, 4096), new(MetaMotionChip.Bmi160Gyroscope, 0x07, 16.4));
        return format switch
        {
            "shimmer3" => new ShimmerDecoder(output) { Layout = ShimmerLayout }.Push,
            "xsens-mti" => new MtiDecoder(output).Push,
            "open" => new OpenDecoder(output).Push,
            "movella-dot" => new DotDecoder(output).PushMeasurement,
            "metamotion" => message => metaMotion.Push(message, 0),
            _ => new WitMotionDecoder(output).Push,
        };
    }

    /// <summary>What a device sends for <see cref="Samples"/> samples.</summary>
    public static List<byte[]> Messages(string format)
    {
        var (device, commands) = format switch
        {
            "shimmer3" =>
                ((SimulatedDevice)new SimulatedShimmer { IsStreaming = true, ClockOffsetS = 510 }, Array.Empty<string>()),
            "xsens-mti" => (new SimulatedMti(), ["faff3000d1", "faffc0101020ffff1060ffff402000648020006400", "faff1000f1"]),
            "open" => (new SimulatedOpenSensor(), []),
            "movella-dot" => (new SimulatedDot { Mode = DotDecoder.Mode }, []),
            "metamotion" => (new SimulatedMetaMotion(), ["031c01", "130701", "03020100", "13020100", "030101", "130101"]),
            _ => (new SimulatedWitMotion { HasLongFrames = format == "witmotion-20" }, []),
        };
        List<byte[]> messages = [];
        device.Send = (_, message) => messages.Add(message);
        foreach (var command in commands) device.Receive("", Convert.FromHexString(command));
        foreach (var (index, sample) in Playing.Held().Take(Samples).Index())
            device.Offer(sample with { TimeS = index / device.RateHz });
        return messages;
    }
}
