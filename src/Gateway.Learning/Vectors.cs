using System.Numerics;

namespace Gateway.Learning;

/// <summary>The inner loops of fitting and inference, on spans so that nothing is allocated.</summary>
internal static class Vectors
{
    private static int Width => Vector<double>.Count;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (sums, i) = (Vector<double>.Zero, 0);
        for (; i + Width <= a.Length; i += Width) sums += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
        var sum = Vector.Sum(sums);
        for (; i < a.Length; i++) sum += a[i] * b[i];
        return sum;
    }

    public static double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (sums, i) = (Vector<double>.Zero, 0);
        for (; i + Width <= a.Length; i += Width)
        {
            var difference = new Vector<double>(a[i..]) - new Vector<double>(b[i..]);
            sums += difference * difference;
        }

        var sum = Vector.Sum(sums);
        for (; i < a.Length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
        return sum;
    }

    /// <summary>Adds <paramref name="scale"/> times <paramref name="step"/> to <paramref name="total"/>.</summary>
    public static void AddScaled(Span<double> total, ReadOnlySpan<double> step, double scale)
    {
        var i = 0;
        for (; i + Width <= step.Length; i += Width)
            (new Vector<double>(total[i..]) + new Vector<double>(step[i..]) * scale).CopyTo(total[i..]);
        for (; i < step.Length; i++) total[i] += step[i] * scale;
    }

    /// <summary>For checks on load: the values are there, there are as many as expected, and all are numbers.</summary>
    public static bool AreFinite(double[]? values, int count) => values?.Length == count && values.All(double.IsFinite);
}
