using Gateway.Learning.Forests;
using Gateway.Learning.Perceptrons;
using Gateway.Learning.Scaling;
using Gateway.Learning.SupportVectors;

namespace Gateway.Learning.ArmUse;

internal enum UseMethod
{
    ExtraTrees,
    Forest,
    Svm,
    Perceptron,
}

/// <summary>A way to fit a model: a method, its features and its settings.</summary>
internal sealed record UseRecipe(UseMethod Method, FeatureSet Features)
{
    public const int HiddenUnits = 32;

    /// <summary>The rows that a perceptron is shown, in as many passes as that takes.</summary>
    private const int PerceptronRowsShown = 200_000;

    /// <summary>More rows would make an SVM slow to run, and the others slow to fit.</summary>
    public int MostRows { get; init; } = Method == UseMethod.Svm ? 2000 : 50_000;

    /// <summary>How many other limbs an affected one counts as.</summary>
    public int AffectedWeight { get; init; } = 1;

    public int Trees { get; init; } = 50;
    public int LeastLeafRows { get; init; } = 10;

    /// <summary>A forest's. Varying it shows how much of a score is luck.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>The SVM's C.</summary>
    public double Cost { get; init; } = 1;

    /// <summary>The SVM's γ, times the number of features.</summary>
    public double Narrowness { get; init; } = 1;

    /// <summary>On the perceptron's weights.</summary>
    public double Penalty { get; init; } = 0.001;

    public static string NameOf(UseMethod method) =>
        method == UseMethod.ExtraTrees ? "extra-trees" : method.ToString().ToLowerInvariant();

    public static int Passes(int rowCount) => PerceptronRowsShown / Math.Max(rowCount, PerceptronTrainer.BatchRows);

    /// <summary>The settings that training chooses among. The first is used where the data cannot decide.</summary>
    public IEnumerable<UseRecipe> Candidates(IReadOnlyList<Limb> limbs)
    {
        UseRecipe[] settings = Method switch
        {
            UseMethod.Svm =>
                [this, this with { Cost = 10 }, this with { Narrowness = 0.3 }, this with { Cost = 10, Narrowness = 0.3 }],
            UseMethod.Perceptron => [this, this with { Penalty = 0.3 }],
            _ => [this, this with { LeastLeafRows = 40 }],
        };
        var affectedAreFew = limbs.Count(limb => limb.IsAffected) is > 0 and var affected && 2 * affected < limbs.Count;
        return affectedAreFew ? settings.Concat(settings.Select(recipe => recipe with { AffectedWeight = 4 })) : settings;
    }

    /// <summary>
    /// The rows to fit to. Limbs count equally however long they were recorded, and so do use and non-use within a limb,
    /// as they do in the Youden index; the SVM weighs the classes itself.
    /// </summary>
    public (double[][] Rows, bool[] Labels) Draw(IReadOnlyList<Limb> limbs)
    {
        var groups = limbs
            .SelectMany(limb => limb.Examples.GroupBy(example => Method != UseMethod.Svm && example.InUse)
                .Select(group => (Examples: group.ToArray(), Weight: limb.IsAffected ? AffectedWeight : 1)))
            .ToList();
        var rowsPerWeight =
            Math.Min(MostRows, limbs.Sum(limb => limb.Examples.Length)) / (double)groups.Sum(group => group.Weight);
        var drawn = groups.SelectMany(group => Evenly(group.Examples, (int)Math.Ceiling(group.Weight * rowsPerWeight))).ToArray();

        // Some rows hide the other wrist, so that the model also works with one sensor.
        double[] Shown(Example example, int index) =>
            Features == FeatureSet.Context && index % 4 == 3 ? UseFeatures.WithoutOtherWrist(example.Row) : example.Row;
        return ([.. drawn.Select(Shown)], [.. drawn.Select(example => example.InUse)]);
    }

    public UseModel Fit(IReadOnlyList<Limb> limbs)
    {
        var (rows, labels) = Draw(limbs);
        var model = new UseModel { Id = "unsaved", Recipe = ToString(), Features = Features };
        if (Method is UseMethod.Forest or UseMethod.ExtraTrees)
        {
            var forest = new ForestSettings(Trees, LeastLeafRows, RandomSplits: Method == UseMethod.ExtraTrees, Seed);
            return model with { Forest = ForestGrower.Grow(new(rows, labels), forest) };
        }

        var scaler = Scaler.Standard(rows);
        var scaled = scaler.Apply(rows);
        if (Method == UseMethod.Svm)
        {
            var kernel = new Kernel(KernelKind.Rbf, Narrowness / rows[0].Length);
            return model with { Scaler = scaler, Svm = Svm.Fit(scaled, labels, kernel, Cost, balanced: true) };
        }

        var perceptron = new PerceptronSettings(HiddenUnits, Penalty, Passes(rows.Length));
        return model with { Scaler = scaler, Perceptron = PerceptronTrainer.Fit(scaled, labels, perceptron) };
    }

    public override string ToString()
    {
        var settings = Method switch
        {
            UseMethod.Svm => $"C {Cost}, gamma {Narrowness} over the number of features",
            UseMethod.Perceptron => $"{HiddenUnits} hidden units, penalty {Penalty}",
            _ => $"{Trees} trees, leaves of at least {LeastLeafRows} rows",
        };
        return $"{NameOf(Method)} on {UseFeatures.Names(Features).Length} features: {settings}, "
            + $"affected limbs weighted {AffectedWeight}";
    }

    private static IEnumerable<Example> Evenly(Example[] examples, int count) =>
        Enumerable.Range(0, count).Select(index => examples[(int)((index + 0.5) * examples.Length / count)]);
}
