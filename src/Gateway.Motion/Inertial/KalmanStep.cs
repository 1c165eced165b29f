namespace Gateway.Motion.Inertial;

/// <summary>In one step, state <paramref name="To"/> grows by a multiple of state <paramref name="From"/>.</summary>
internal readonly record struct Coupling(int To, int From, double Factor);

/// <summary>
/// What one step of a <see cref="SparseKalman"/> did. That is all that the modified Bryson-Frazier smoother needs to carry
/// later evidence back through it, with no matrix to invert.
/// </summary>
internal sealed class KalmanStep(int states, int mostCouplings, int mostObservations)
{
    private readonly int _rowLength = SparseKalman.WholeVectors(states);
    private readonly Coupling[] _couplings = new Coupling[mostCouplings];
    private readonly (int State, double Weight, double Surprise)[] _observations = new (int, double, double)[mostObservations];
    private readonly double[] _observedRows = new double[mostObservations * SparseKalman.WholeVectors(states)];
    private int _couplingCount, _observationCount;

    /// <summary>In the order that they are applied.</summary>
    public ReadOnlySpan<Coupling> Couplings => _couplings.AsSpan(0, _couplingCount);

    public void Clear() => (_couplingCount, _observationCount) = (0, 0);

    /// <summary>Each of three states grows by a multiple of its counterpart among three others.</summary>
    public void CoupleAxes(int firstTo, int firstFrom, double factor)
    {
        for (var axis = 0; axis < 3; axis++) _couplings[_couplingCount++] = new(firstTo + axis, firstFrom + axis, factor);
    }

    /// <summary>Three states grow by a vector times one other state.</summary>
    public void Couple(int firstTo, int from, Vec3 factors)
    {
        for (var axis = 0; axis < 3; axis++) _couplings[_couplingCount++] = new(firstTo + axis, from, factors[axis]);
    }

    public void NoteObservation(int state, ReadOnlySpan<double> covarianceRow, double weight, double surprise)
    {
        covarianceRow.CopyTo(ObservedRow(_observationCount));
        _observations[_observationCount++] = (state, weight, surprise);
    }

    /// <summary>
    /// Turns the evidence from after this step into that from before it. At any step, the smoothed state is the filtered one
    /// plus its covariance times the evidence, which starts as zero after the last step.
    /// </summary>
    public void CarryBack(Span<double> evidence)
    {
        for (var i = _observationCount - 1; i >= 0; i--)
        {
            var (state, weight, surprise) = _observations[i];
            evidence[state] += weight * (surprise - SparseKalman.Dot(ObservedRow(i), evidence));
        }

        for (var i = _couplingCount - 1; i >= 0; i--)
        {
            var (to, from, factor) = _couplings[i];
            evidence[from] += factor * evidence[to];
        }
    }

    private Span<double> ObservedRow(int observation) => _observedRows.AsSpan(observation * _rowLength, _rowLength);
}
