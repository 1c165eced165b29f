using CsCheck;
using Gateway.Sensors.Decoding;
using Gateway.Testing.Sensors;
using static Gateway.Testing.Sensors.WireFormats;

namespace Gateway.Sensors.Tests.Vendors;

public sealed class DecoderPropertyTests
{
    /// <summary>Bytes that start or shape a frame of some vendor. Even noise would seldom get past a header.</summary>
    private static readonly byte[] Telling = Convert.FromHexString("55515261715ffaff360c40205247010200008a9403131c07");
    private static readonly Gen<byte> TellingByte =
        Gen.OneOf(Gen.Byte, Gen.Int[0, Telling.Length - 1].Select(index => Telling[index]));

    public static TheoryData<string> Streams => [.. WireFormats.Streams];

    public static TheoryData<string> All => [.. WireFormats.All];

    [Theory]
    [MemberData(nameof(Streams))]
    public void Any_split_of_a_damaged_stream_gives_the_same_samples_and_counts(string format)
    {
        var clean = Messages(format).SelectMany(message => message).ToArray();
        Gen.Select(Gen.Select(Gen.Int[0, clean.Length - 1], TellingByte).Array[0, 20], Gen.Int[1, 70].Array[1, 50]).ForEach(
            100,
            trial =>
            {
                var (damage, sizes) = trial;
                byte[] bytes = [.. clean];
                foreach (var (index, value) in damage) bytes[index] = value;
                var (whole, split) = (new Decoded(), new Decoded());
                Decoder(format, whole)(bytes);
                var push = Decoder(format, split);
                for (int start = 0, piece = 0, size; start < bytes.Length; start += size)
                    push(bytes.AsSpan(start, size = Math.Min(sizes[piece++ % sizes.Length], bytes.Length - start)));

                Assert.NotEmpty(whole.Samples);
                Assert.Equal(whole.Samples, split.Samples);
                Assert.Equal((whole.SkippedBytes, whole.LostSamples), (split.SkippedBytes, split.LostSamples));
            });
    }

    /// <summary>With no checksum, noise that happens to fill a cut frame to its length cannot be told from a frame.</summary>
    [Theory]
    [InlineData("witmotion-11", 0)]
    [InlineData("xsens-mti", 0)]
    [InlineData("open", 0)]
    [InlineData("witmotion-20", 2)]
    [InlineData("shimmer3", 2)]
    public void After_noise_and_a_cut_frame_the_decoder_finds_its_place(string format, int mostFalseSamples)
    {
        var (messages, random, falseSamples) = (Messages(format), new Random(1), 0);
        for (var trial = 0; trial < 50; trial++)
        {
            var (output, noise, cut) = (new Decoded(), new byte[random.Next(60)], messages.Count / 3);
            random.NextBytes(noise);
            var push = Decoder(format, output);
            foreach (var (index, message) in messages.Index())
                push(index == cut ? [.. message[..random.Next(1, 10)], .. noise] : message);

            var samples = output.Samples.FindAll(sample => !Decoded.IsPlaceOfLostSample(sample));
            Assert.InRange(samples.Count, 190, 200);
            falseSamples += samples.Count(sample => (sample.AccelerationMps2 - Playing.Pose.AccelerationMps2).Length > 0.02);
        }

        Assert.InRange(falseSamples, 0, mostFalseSamples);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Random_bytes_never_throw_hang_or_take_memory(string format)
    {
        var output = new Decoded();
        output.Samples.Capacity = 4096;
        var push = Decoder(format, output);
        Gen.OneOf(TellingByte.Array[0, 3000], TellingByte.Array[20], TellingByte.Array[8]).Array[20].ForEach(
            30, pieces => Assert.Equal(0, BytesAllocated(pieces, push, output)));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Decoding_allocates_nothing(string format)
    {
        var (output, messages) = (new Decoded(), Messages(format));
        var push = Decoder(format, output);
        foreach (var message in messages) push(message);
        Assert.InRange(output.Samples.Count, 195, 200);

        Assert.Equal(0, BytesAllocated([.. messages], push, output));
    }

    /// <summary>The least of a few tries, since the runtime's own work on this thread is counted now and then.</summary>
    private static long BytesAllocated(byte[][] pieces, BytesHandler push, Decoded output) =>
        Enumerable.Range(0, 3).Min(_ => BytesAllocatedOnce(pieces, push, output));

    private static long BytesAllocatedOnce(byte[][] pieces, BytesHandler push, Decoded output)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        foreach (var piece in pieces)
        {
            output.Samples.Clear();
            push(piece);
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
