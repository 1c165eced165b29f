using System.Numerics;
using System.Runtime.InteropServices;

namespace Gateway.Learning.Clustering;

/// <summary>Points of one length, laid out so that Euclidean distances between them are quick.</summary>
internal sealed class PointCloud
{
    private readonly float[] _values;
    private readonly int _paddedLength;

    /// <summary>Makes points at the origin, to be filled in through the indexer.</summary>
    public PointCloud(int count, int dimensions)
    {
        (Count, Dimensions) = (count, dimensions);
        _paddedLength = (dimensions + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        _values = new float[count * _paddedLength];
    }

    public int Count { get; }

    public int Dimensions { get; }

    public Span<float> this[int point] => _values.AsSpan(point * _paddedLength, Dimensions);

    /// <summary>From one of these points to one of another cloud with as many dimensions, which may be this one.</summary>
    public float SquaredDistance(int point, PointCloud cloud, int other)
    {
        var mine = Padded(point);
        var theirs = cloud.Padded(other)[..mine.Length];
        var sum = Vector<float>.Zero;
        for (var i = 0; i < mine.Length; i++)
        {
            var apart = mine[i] - theirs[i];
            sum += apart * apart;
        }

        return Vector.Sum(sum);
    }

    private ReadOnlySpan<Vector<float>> Padded(int point) =>
        MemoryMarshal.Cast<float, Vector<float>>(_values.AsSpan(point * _paddedLength, _paddedLength));
}
