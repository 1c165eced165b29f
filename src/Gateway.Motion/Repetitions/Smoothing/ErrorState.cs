using System.Numerics;
using System.Runtime.InteropServices;

namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>
/// Where each error of the <see cref="DeadReckoning"/> lies in the Kalman filter's state. Most have three axes.
/// </summary>
internal static class ErrorState
{
    /// <summary>Earth frame, rad.</summary>
    public const int Attitude = 0;

    /// <summary>Earth frame, m/s.</summary>
    public const int Velocity = 3;

    public const int GyroscopeBias = 6, AccelerometerBias = 9, GyroscopeScale = 12, AccelerometerScale = 15;

    /// <summary>A single value, s. The two halves of a sensor have their own filters, so one lags the other.</summary>
    public const int GyroscopeDelay = 18;

    /// <summary>
    /// What each axis reads of the next one, and of the one after. The accelerometer has only the first: it defines the frame.
    /// </summary>
    public const int GyroscopeSkew = 19, GyroscopeSecondSkew = 22, AccelerometerSkew = 25;

    /// <summary>From the point that the limb mostly turns about to the sensor, in its axes, m.</summary>
    public const int Lever = 28;

    /// <summary>Rounded up, so that a row is a whole number of SIMD vectors.</summary>
    public const int Size = 32;

    /// <summary>Attitude and velocity errors grow from the others, which only wander.</summary>
    public const int Driven = 6;

    public static Vec3 Part(ReadOnlySpan<double> state, int first) => new(state[first], state[first + 1], state[first + 2]);

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < Size; i++) sum += a[i] * b[i];
        return sum;
    }

    /// <summary>
    /// Adds a multiple of one row to another. No sum runs across lanes, so every processor gives the same bits.
    /// </summary>
    public static void AddScaled(Span<double> to, ReadOnlySpan<double> row, double factor)
    {
        if (factor == 0) return;
        var sums = MemoryMarshal.Cast<double, Vector<double>>(to);
        var terms = MemoryMarshal.Cast<double, Vector<double>>(row);
        for (var i = 0; i < sums.Length; i++) sums[i] += terms[i] * factor;
    }

    public static void AddToPart(Span<double> state, int first, Vec3 amount)
    {
        for (var axis = 0; axis < 3; axis++) state[first + axis] += amount[axis];
    }

    public static Span<double> Row(this double[] matrix, int row) => matrix.AsSpan(row * Size, Size);
}
