using System.Buffers.Binary;
using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Delivery.Storage;

namespace Gateway.Delivery.Late;

/// <summary>What a piece says of its samples.</summary>
internal sealed record PieceHeader
{
    public const int NewestVersion = 1;

    public int Version { get; init; } = NewestVersion;

    public required string Site { get; init; }

    /// <summary>The sensor as it is configured; null for a file that was imported by hand.</summary>
    public string? Sensor { get; init; }

    /// <summary>As it was configured when the samples came; null if it was not.</summary>
    public string? Mounting { get; init; }

    /// <summary>The sensor's clock was reset, and the times are a guess.</summary>
    public bool TimeUnsure { get; init; }

    public required DateTime QueuedUtc { get; init; }
}

/// <summary>The last time that a USB logger was read.</summary>
/// <param name="Version">A newer one is ignored.</param>
/// <param name="Sensor">Its serial number.</param>
/// <param name="ReadUtc">By the gateway's clock; for a file that was imported by hand, where that ends.</param>
/// <param name="UntilS">The Unix time of its last sample, by its own.</param>
internal sealed record DriveMark(int Version, string Sensor, DateTime ReadUtc, double UntilS);

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, RespectNullableAnnotations = true)]
[JsonSerializable(typeof(PieceHeader))]
[JsonSerializable(typeof(DriveMark))]
internal sealed partial class InboxJson : JsonSerializerContext;

/// <summary>
/// A piece is a row of blocks, each a head and its bytes. The first block holds the <see cref="PieceHeader"/> as JSON, and each
/// of the others samples without a hole. Blocks are only ever appended, so a power cut can cost only the last.
/// </summary>
/// <param name="Bytes">The length of what follows the head.</param>
/// <param name="Samples">How many those are.</param>
/// <param name="FirstS">The Unix time of the first.</param>
/// <param name="LastS">That of the last.</param>
/// <param name="Checksum">The CRC-32C of the bytes. The head ends in one of its own.</param>
internal readonly record struct BlockHead(int Bytes, int Samples, double FirstS, double LastS, uint Checksum)
{
    public const int Length = 32, MostSamples = 512, MostBytes = MostSamples * SampleCodec.MostBytesPerSample;

    /// <summary>A longer step ends the block, so that another piece's samples can fill the hole.</summary>
    public const double LongestStepS = 1.5;

    /// <summary>Null if it is damaged.</summary>
    public static BlockHead? Read(ReadOnlySpan<byte> bytes)
    {
        if (BinaryPrimitives.ReadUInt32LittleEndian(bytes[28..]) != Packing.Checksum(bytes[..28])) return null;
        var head = new BlockHead(
            BinaryPrimitives.ReadInt32LittleEndian(bytes), BinaryPrimitives.ReadInt32LittleEndian(bytes[4..]),
            BinaryPrimitives.ReadDoubleLittleEndian(bytes[8..]), BinaryPrimitives.ReadDoubleLittleEndian(bytes[16..]),
            BinaryPrimitives.ReadUInt32LittleEndian(bytes[24..]));
        return head is { Bytes: > 0 and <= MostBytes, Samples: >= 0 and <= MostSamples } ? head : null;
    }

    public void Write(Span<byte> bytes)
    {
        BinaryPrimitives.WriteInt32LittleEndian(bytes, Bytes);
        BinaryPrimitives.WriteInt32LittleEndian(bytes[4..], Samples);
        BinaryPrimitives.WriteDoubleLittleEndian(bytes[8..], FirstS);
        BinaryPrimitives.WriteDoubleLittleEndian(bytes[16..], LastS);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes[24..], Checksum);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes[28..], (uint)Packing.Checksum(bytes[..28]));
    }
}
