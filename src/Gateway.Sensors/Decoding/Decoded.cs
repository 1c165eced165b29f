using Gateway.Motion;

namespace Gateway.Sensors.Decoding;

/// <summary>Takes bytes that are valid only during the call.</summary>
internal delegate void BytesHandler(ReadOnlySpan<byte> bytes);

/// <summary>What a decoder has made of its bytes. Its owner empties <see cref="Samples"/>; the counts only rise.</summary>
internal sealed class Decoded
{
    /// <summary>The time of a sample from a sensor that sends none.</summary>
    public const double NoTime = double.NaN;

    /// <summary>In SI units. Their time is the sensor's own, in seconds with its wraps undone, or <see cref="NoTime"/>.</summary>
    public List<ImuSample> Samples { get; } = [];

    public long SkippedBytes { get; set; }

    /// <summary>By the sensor's own counter; null for one that sends none.</summary>
    public long? LostSamples { get; set; }

    /// <summary>The newest sample is still in the decoder, which needs the bytes after it to trust it.</summary>
    public bool IsOneBehind { get; set; }

    /// <summary>How far the latest bytes reach beyond the newest sample, in a decoder that joins streams.</summary>
    public double HeldBackS { get; set; }

    /// <summary>The rate that the sensor says it is set to.</summary>
    public double? RateHz { get; set; }

    public int? BatteryPercent { get; set; }

    /// <summary>The product, once its bytes have given it away.</summary>
    public string? Product { get; set; }

    /// <summary>Why this stream cannot be used, and what to do.</summary>
    public string? Refusal { get; set; }

    /// <summary>Takes each message that is not a sample, for whoever awaits the answer to a command.</summary>
    public BytesHandler? OnReply { get; set; }

    /// <summary>How many samples a new decoder finds in some bytes.</summary>
    public static int SamplesIn(byte[] bytes, Func<Decoded, FrameDecoder> createDecoder)
    {
        var output = new Decoded();
        createDecoder(output).Push(bytes);
        return output.Samples.Count;
    }

    public static bool IsPlaceOfLostSample(in ImuSample sample) => double.IsNegativeInfinity(sample.TimeS);

    /// <summary>Keeps the place of a damaged sample, so that the ones after it are timed rightly without a clock.</summary>
    public void AddPlaceOfLostSample() => Samples.Add(new ImuSample(double.NegativeInfinity, default));
}
