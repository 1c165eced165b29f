namespace Gateway.Learning.SupportVectors;

/// <summary>One weight to be found.</summary>
/// <param name="Row">The training row that it belongs to.</param>
/// <param name="Target">The output that it pulls that row towards.</param>
/// <param name="Least">Its lower bound, at most zero.</param>
/// <param name="Most">Its upper bound, at least zero.</param>
internal readonly record struct SmoVariable(int Row, double Target, double Least, double Most);

/// <summary>
/// Sequential minimal optimisation: maximises target·w − ½ wᵀKw over weights that keep their bounds and sum to zero.
/// Each step moves weight from one variable to another, the pair chosen by second-order gain (Fan, Chen and Lin, 2005).
/// </summary>
internal sealed class SmoSolver
{
    /// <summary>The spread of residuals that counts as converged: the same as scikit-learn's default.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>Stands in for a curvature of zero or less, which twin rows and the sigmoid kernel can give.</summary>
    private const double LeastCurvature = 1e-12;

    /// <summary>Ends a problem too badly scaled to converge. Its weights are then feasible, though not the best.</summary>
    private const int MostStepsPerVariable = 10_000;

    private readonly KernelRows _kernel;
    private readonly SmoVariable[] _variables;
    private readonly double[] _weights;

    /// <summary>For each training row, the machine's output so far, without the intercept.</summary>
    private readonly double[] _outputs;

    private SmoSolver(KernelRows kernel, SmoVariable[] variables) =>
        (_kernel, _variables, _weights, _outputs) =
            (kernel, variables, new double[variables.Length], new double[kernel.Diagonal.Length]);

    public static (double[] Weights, double Intercept) Solve(KernelRows kernel, SmoVariable[] variables)
    {
        var solver = new SmoSolver(kernel, variables);
        for (var stepsLeft = (long)MostStepsPerVariable * variables.Length; stepsLeft > 0; stepsLeft--)
        {
            if (solver.MostEagerToRise() is not { } rising || solver.BestToFall(rising) is not { } falling) break;
            solver.MoveWeight(falling, rising);
        }

        return (solver._weights, solver.Intercept());
    }

    private double Residual(int i) => _variables[i].Target - _outputs[_variables[i].Row];

    private bool CanRise(int i) => _weights[i] < _variables[i].Most;

    private bool CanFall(int i) => _weights[i] > _variables[i].Least;

    private double Curvature(int row, int other, double between) =>
        Math.Max(LeastCurvature, _kernel.Diagonal[row] + _kernel.Diagonal[other] - 2 * between);

    private int? MostEagerToRise()
    {
        var (best, largest) = ((int?)null, double.NegativeInfinity);
        for (var i = 0; i < _weights.Length; i++)
        {
            if (CanRise(i) && Residual(i) > largest) (best, largest) = (i, Residual(i));
        }

        return best;
    }

    /// <summary>Null when no pair is further than the tolerance from the optimum.</summary>
    private int? BestToFall(int rising)
    {
        var (row, top) = (_variables[rising].Row, Residual(rising));
        var likeness = _kernel[row];
        var (best, bestGain, widest) = (0, 0.0, 0.0);
        for (var i = 0; i < _weights.Length; i++)
        {
            var gap = top - Residual(i);
            if (gap <= 0 || !CanFall(i)) continue;
            if (gap > widest) widest = gap;
            var gain = gap * gap / Curvature(row, _variables[i].Row, likeness[_variables[i].Row]);
            if (gain > bestGain) (best, bestGain) = (i, gain);
        }

        return widest < Tolerance ? null : best;
    }

    private void MoveWeight(int from, int to)
    {
        var (giver, taker) = (_variables[from], _variables[to]);
        var (takerLikeness, giverLikeness) = (_kernel[taker.Row], _kernel[giver.Row]);
        var (roomAbove, roomBelow) = (taker.Most - _weights[to], _weights[from] - giver.Least);
        var ideal = (Residual(to) - Residual(from)) / Curvature(taker.Row, giver.Row, takerLikeness[giver.Row]);
        var step = Math.Min(ideal, Math.Min(roomAbove, roomBelow));

        // A weight that reaches its bound is set to it exactly, so that rounding cannot leave it looking free.
        _weights[to] = step == roomAbove ? taker.Most : _weights[to] + step;
        _weights[from] = step == roomBelow ? giver.Least : _weights[from] - step;
        Vectors.AddScaled(_outputs, takerLikeness, step);
        Vectors.AddScaled(_outputs, giverLikeness, -step);
    }

    /// <summary>A free variable's residual is the intercept. With none free, the bounded ones bracket it.</summary>
    private double Intercept()
    {
        var all = Enumerable.Range(0, _weights.Length);
        var free = all.Where(i => CanRise(i) && CanFall(i)).ToList();
        return free.Count > 0
            ? free.Average(Residual)
            : (all.Where(CanRise).Max(Residual) + all.Where(CanFall).Min(Residual)) / 2;
    }
}
