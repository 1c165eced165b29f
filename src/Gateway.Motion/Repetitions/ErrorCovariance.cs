using static Gateway.Motion.Repetitions.ErrorState;

namespace Gateway.Motion.Repetitions;

/// <summary>The covariance of the <see cref="ErrorState"/>, and the Kalman filter's two operations on it.</summary>
internal sealed class ErrorCovariance
{
    private readonly double[] _covariance = new double[Size * Size];

    public ReadOnlySpan<double> VelocityRows => _covariance.AsSpan(Velocity * Size, 3 * Size);

    public double Variance(int state) => _covariance[state * Size + state];

    /// <summary>Adds independent noise to each axis of one error.</summary>
    public void AddNoise(int part, double sd)
    {
        for (var i = part; i < Math.Min(part + 3, Size); i++) _covariance[i * Size + i] += sd * sd;
    }

    /// <summary>Drops all that is known of attitude and velocity, ready for new noise to be added.</summary>
    public void ForgetMotion()
    {
        for (var i = 0; i < Size; i++) _covariance.Row(i)[..(i < Driven ? Size : Driven)].Clear();
    }

    /// <summary>P = F P Fᵀ, where F is the identity below its driven rows.</summary>
    public void Predict(double[] transition)
    {
        Span<double> product = stackalloc double[Driven * Size];
        for (var row = 0; row < Driven; row++)
        {
            for (var column = 0; column < Size; column++)
                product[row * Size + column] = Dot(transition.Row(row), _covariance.Row(column));
        }

        for (var row = 0; row < Driven; row++)
        {
            for (var column = row; column < Size; column++)
            {
                _covariance[row * Size + column] = _covariance[column * Size + row] = column < Driven
                    ? Dot(product.Slice(row * Size, Size), transition.Row(column))
                    : product[row * Size + column];
            }
        }
    }

    /// <summary>Takes a direct observation of one state. Gives its gain, and returns the variance of its innovation.</summary>
    public double Observe(int state, double sd, Span<double> gain)
    {
        var variance = Variance(state) + sd * sd;
        for (var i = 0; i < Size; i++) gain[i] = _covariance[state * Size + i] / variance;
        for (var row = 0; row < Size; row++)
        {
            for (var column = 0; column < Size; column++) _covariance[row * Size + column] -= gain[row] * gain[column] * variance;
        }

        return variance;
    }
}
