namespace Gateway.Motion.Repetitions;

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

    public const int Size = 19;

    /// <summary>Attitude and velocity errors grow from the others, which only wander.</summary>
    public const int Driven = 6;

    public static Vec3 Part(ReadOnlySpan<double> state, int first) => new(state[first], state[first + 1], state[first + 2]);

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < Size; i++) sum += a[i] * b[i];
        return sum;
    }

    public static Span<double> Row(this double[] matrix, int row) => matrix.AsSpan(row * Size, Size);
}
