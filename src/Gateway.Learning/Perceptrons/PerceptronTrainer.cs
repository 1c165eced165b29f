namespace Gateway.Learning.Perceptrons;

/// <param name="HiddenUnits">The size of the middle layer.</param>
/// <param name="Penalty">On the squared weights, scaled as scikit-learn's <c>alpha</c> is.</param>
/// <param name="Passes">Over all the rows.</param>
internal sealed record PerceptronSettings(int HiddenUnits, double Penalty, int Passes);

/// <summary>
/// Fits a <see cref="Perceptron"/> to the log loss by Adam (Kingma and Ba, 2015). The same rows give the same result.
/// </summary>
internal sealed class PerceptronTrainer
{
    public const int BatchRows = 200;
    public const double LearningRate = 0.003;

    private const double MeanDecay = 0.9, SquareDecay = 0.999, Epsilon = 1e-8;

    private readonly Perceptron _network;
    private readonly double _penalty;

    // One array for each hidden unit, and then one for the output.
    private readonly double[][] _weights, _gradients, _means, _squares;
    private int _steps;

    private PerceptronTrainer(Perceptron network, double penalty)
    {
        (_network, _penalty, _weights) = (network, penalty, [.. network.Hidden, network.Output]);
        double[][] Zeros() => Array.ConvertAll(_weights, unit => new double[unit.Length]);
        (_gradients, _means, _squares) = (Zeros(), Zeros(), Zeros());
    }

    /// <summary>The rows should be scaled.</summary>
    public static Perceptron Fit(double[][] rows, bool[] labels, PerceptronSettings settings)
    {
        var random = new Random(1);
        double[] GlorotUniform(int inputs, int outputs) =>
            [.. Enumerable.Range(0, inputs + 1).Select(_ => (2 * random.NextDouble() - 1) * Math.Sqrt(6.0 / (inputs + outputs)))];
        var network = new Perceptron(
            [.. Enumerable.Range(0, settings.HiddenUnits).Select(_ => GlorotUniform(rows[0].Length, settings.HiddenUnits))],
            GlorotUniform(settings.HiddenUnits, 1));

        var trainer = new PerceptronTrainer(network, settings.Penalty);
        var order = Enumerable.Range(0, rows.Length).ToArray();
        for (var pass = 0; pass < settings.Passes; pass++)
        {
            random.Shuffle(order);
            foreach (var batch in order.Chunk(BatchRows))
            {
                foreach (var row in batch) trainer.AddGradient(rows[row], labels[row]);
                trainer.Step(batch.Length);
            }
        }

        return network;
    }

    private void AddGradient(double[] row, bool label)
    {
        Span<double> activities = stackalloc double[_network.Hidden.Length];
        var error = _network.Probability(row, activities) - (label ? 1 : 0);
        AddGradient(_gradients[^1], activities, error);
        for (var unit = 0; unit < activities.Length; unit++)
        {
            if (activities[unit] > 0) AddGradient(_gradients[unit], row, error * _network.Output[unit]);
        }
    }

    private static void AddGradient(double[] gradient, ReadOnlySpan<double> inputs, double error)
    {
        Vectors.AddScaled(gradient, inputs, error);
        gradient[^1] += error;
    }

    private void Step(int rowCount)
    {
        _steps++;
        var rate = LearningRate * Math.Sqrt(1 - Math.Pow(SquareDecay, _steps)) / (1 - Math.Pow(MeanDecay, _steps));
        for (var unit = 0; unit < _weights.Length; unit++)
        {
            var (weights, means, squares) = (_weights[unit], _means[unit], _squares[unit]);
            Vectors.AddScaled(_gradients[unit], weights.AsSpan(..^1), _penalty);
            for (var i = 0; i < weights.Length; i++)
            {
                var gradient = _gradients[unit][i] / rowCount;
                means[i] = double.Lerp(gradient, means[i], MeanDecay);
                squares[i] = double.Lerp(gradient * gradient, squares[i], SquareDecay);
                weights[i] -= rate * means[i] / (Math.Sqrt(squares[i]) + Epsilon);
            }

            Array.Clear(_gradients[unit]);
        }
    }
}
