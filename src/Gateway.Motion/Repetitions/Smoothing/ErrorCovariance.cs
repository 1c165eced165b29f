using static Gateway.Motion.Repetitions.Smoothing.ErrorState;

namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>A symmetric matrix over the <see cref="ErrorState"/>: the filter's covariance, or that of its adjoint.</summary>
internal sealed class ErrorCovariance
{
    private readonly double[] _values = new double[Size * Size], _product = new double[Driven * Size];

    public ReadOnlySpan<double> DrivenRows => _values.AsSpan(0, Driven * Size);

    public double Variance(int state) => _values[state * Size + state];

    public void CopyFrom(ErrorCovariance other) => other._values.CopyTo(_values, 0);

    public void Clear() => Array.Clear(_values);

    /// <summary>Adds independent noise to each axis of one error.</summary>
    public void AddNoise(int part, double sd, int axes = 3)
    {
        for (var i = part; i < part + axes; i++) _values[i * Size + i] += sd * sd;
    }

    /// <summary>Adds noise along one direction of one error.</summary>
    public void AddNoise(int part, Vec3 sd)
    {
        for (var axis = 0; axis < 3; axis++) AddToPart(_values.Row(part + axis), part, sd * sd[axis]);
    }

    /// <summary>Drops all that is known of attitude and velocity, ready for new noise to be added.</summary>
    public void ForgetMotion()
    {
        for (var i = 0; i < Size; i++) _values.Row(i)[..(i < Driven ? Size : Driven)].Clear();
    }

    /// <summary>result = M v.</summary>
    public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
    {
        result.Clear();
        for (var i = 0; i < Size; i++) AddScaled(result, _values.Row(i), vector[i]);
    }

    /// <summary>M += factor · a bᵀ.</summary>
    public void AddOuter(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double factor)
    {
        for (var i = 0; i < Size; i++) AddScaled(_values.Row(i), b, a[i] * factor);
    }

    /// <summary>M = F M Fᵀ, where F is the identity below its driven rows.</summary>
    public void Predict(double[] transition)
    {
        for (var row = 0; row < Driven; row++) Multiply(transition.Row(row), _product.Row(row));
        for (var row = 0; row < Driven; row++)
        {
            for (var column = row; column < Size; column++)
            {
                _values[row * Size + column] = _values[column * Size + row] = column < Driven
                    ? Dot(_product.Row(row), transition.Row(column))
                    : _product[row * Size + column];
            }
        }
    }

    /// <summary>M = Fᵀ M F, for the same F.</summary>
    public void PullBack(double[] transition)
    {
        Array.Copy(_values, _product, _product.Length);
        Array.Clear(_values, 0, _product.Length);
        for (var row = 0; row < Driven; row++) AddOuter(transition.Row(row), _product.Row(row), 1);
        for (var row = 0; row < Size; row++) PullBack(_values.Row(row), transition);
    }

    /// <summary>v = Fᵀ v.</summary>
    public static void PullBack(Span<double> vector, double[] transition)
    {
        Span<double> driven = stackalloc double[Driven];
        vector[..Driven].CopyTo(driven);
        vector[..Driven].Clear();
        for (var row = 0; row < Driven; row++) AddScaled(vector, transition.Row(row), driven[row]);
    }
}
