using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Gateway.Motion.Inertial;

/// <summary>
/// A Kalman filter in which only the first few states move, each by multiples of later ones, and in which states are observed
/// directly. That leaves nothing but sums of rows, which portable vectors do quickly and without allocating.
/// </summary>
internal sealed class SparseKalman
{
    private readonly int _states, _movingStates, _rowLength;
    private readonly double[] _mean, _covariance, _observedRow;

    public SparseKalman(int states, int movingStates)
    {
        (_states, _movingStates, _rowLength) = (states, movingStates, WholeVectors(states));
        (_mean, _observedRow, _covariance) = (new double[_rowLength], new double[_rowLength], new double[states * _rowLength]);
    }

    public Span<double> Mean => _mean;

    /// <summary>A length rounded up to fill the machine's vectors.</summary>
    public static int WholeVectors(int length) =>
        (length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    /// <summary>Adds a multiple of one row to another. Their length is <see cref="WholeVectors"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddMultiple(Span<double> to, ReadOnlySpan<double> from, double factor)
    {
        var sums = MemoryMarshal.Cast<double, Vector<double>>(to);
        var terms = MemoryMarshal.Cast<double, Vector<double>>(from)[..sums.Length];
        var factors = new Vector<double>(factor);

        // Four at a time, since counting costs as much as the sum.
        for (; sums.Length >= 4 && terms.Length >= 4; sums = sums[4..], terms = terms[4..])
        {
            sums[0] += terms[0] * factors;
            sums[1] += terms[1] * factors;
            sums[2] += terms[2] * factors;
            sums[3] += terms[3] * factors;
        }

        for (var i = 0; i < sums.Length; i++) sums[i] += terms[i] * factors;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> row, ReadOnlySpan<double> other)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(row);
        var right = MemoryMarshal.Cast<double, Vector<double>>(other)[..left.Length];
        var sum = Vector<double>.Zero;
        for (var i = 0; i < left.Length; i++) sum += left[i] * right[i];
        return Vector.Sum(sum);
    }

    /// <summary>One state's covariance with every state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int state) => _covariance.AsSpan(state * _rowLength, _rowLength);

    public ref double Variance(int state) => ref _covariance[state * (_rowLength + 1)];

    /// <summary>Carries the covariance through the step's couplings. The caller moves the mean, and adds the noise.</summary>
    public void Predict(KalmanStep step)
    {
        foreach (var (to, from, factor) in step.Couplings) AddMultiple(Row(to), Row(from), factor);

        // The same must be done to the columns. By symmetry that is already known, except among the moving states.
        var covariance = _covariance;
        for (var row = 0; row < _movingStates; row++)
        {
            for (var column = row + 1; column < _movingStates; column++)
            {
                var (above, below) = (row * _rowLength + column, column * _rowLength + row);
                (covariance[above], covariance[below]) = (covariance[below], covariance[above]);
            }

            for (var column = _movingStates; column < _states; column++)
                covariance[column * _rowLength + row] = covariance[row * _rowLength + column];
        }

        foreach (var (to, from, factor) in step.Couplings) AddMultiple(Row(to), Row(from), factor, _movingStates);

        // No observation damps the rounding errors that differ across the diagonal, and in some hours they would swamp all else.
        for (var row = 0; row < _movingStates; row++)
        {
            for (var column = 0; column < row; column++)
                covariance[column * _rowLength + row] = covariance[row * _rowLength + column];
        }
    }

    /// <summary>Takes a measurement of one state, and notes it in the step.</summary>
    public void Observe(KalmanStep step, int state, double measured, double variance)
    {
        var row = _observedRow;
        Row(state).CopyTo(row);
        var weight = 1 / (row[state] + variance);
        var surprise = measured - _mean[state];
        step.NoteObservation(state, row, weight, surprise);
        AddMultiple(_mean, row, surprise * weight);
        for (var other = 0; other < _states; other++) AddMultiple(Row(other), row, -row[other] * weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiple(Span<double> to, ReadOnlySpan<double> from, double factor, int length)
    {
        var whole = length - length % Vector<double>.Count;
        AddMultiple(to[..whole], from, factor);
        for (var i = whole; i < length; i++) to[i] += from[i] * factor;
    }
}
