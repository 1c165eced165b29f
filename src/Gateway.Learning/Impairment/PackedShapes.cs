using Gateway.Learning.Clustering;
using Gateway.Motion.Submovements;

namespace Gateway.Learning.Impairment;

/// <summary>Shapes as records and models store them: a byte for each point, with 255 at the peak.</summary>
internal static class PackedShapes
{
    public static byte[] Pack(IEnumerable<ElementShape> shapes) => [.. shapes.SelectMany(Pack)];

    /// <summary>There are exactly <paramref name="count"/> shapes, and none is all zeros.</summary>
    public static bool AreWhole(ReadOnlySpan<byte> packed, int count)
    {
        if (packed.Length != (long)count * ElementShape.Points) return false;
        for (var shape = 0; shape < count; shape++)
        {
            if (!One(packed, shape).ContainsAnyExcept((byte)0)) return false;
        }

        return true;
    }

    public static ReadOnlySpan<byte> One(ReadOnlySpan<byte> packed, int shape) =>
        packed.Slice(shape * ElementShape.Points, ElementShape.Points);

    public static PointCloud Unpack(ReadOnlySpan<byte> packed)
    {
        var cloud = new PointCloud(packed.Length / ElementShape.Points, ElementShape.Points);
        for (var index = 0; index < cloud.Count; index++)
        {
            var points = cloud[index];
            for (var point = 0; point < points.Length; point++) points[point] = packed[index * ElementShape.Points + point];
            var shape = ElementShape.Of(points);
            shape[..].CopyTo(points);
        }

        return cloud;
    }

    /// <summary>At most <paramref name="most"/> of the indices below <paramref name="count"/>, evenly spread.</summary>
    public static IEnumerable<int> EvenSample(int count, int most) =>
        Enumerable.Range(0, Math.Min(count, most)).Select(index => (int)((long)index * count / Math.Min(count, most)));

    private static byte[] Pack(ElementShape shape)
    {
        var speeds = shape[..].ToArray();
        var peak = speeds.Max();
        return Array.ConvertAll(speeds, speed => (byte)Math.Round(Math.Max(0, speed) / peak * byte.MaxValue));
    }
}
