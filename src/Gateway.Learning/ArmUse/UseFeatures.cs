using System.Text.Json.Serialization;
using Gateway.Motion;
using Gateway.Motion.ArmUse;

namespace Gateway.Learning.ArmUse;

/// <summary>What a model sees. Changing what one of these means needs a new <see cref="UseModel.NewestFormat"/>.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<FeatureSet>))]
internal enum FeatureSet
{
    /// <summary>The study's first six features: the mean and variance of each axis.</summary>
    Axes,

    /// <summary>The study's eleven.</summary>
    Study,

    /// <summary>Posture and movement from 10 s before a window to 1 s after it, and the other wrist's up to it.</summary>
    Context,
}

/// <summary>Turns the windows of both wrists into rows of features. Training and the live measure both use it.</summary>
internal sealed class UseFeatures(FeatureSet set, Side? affectedSide)
{
    /// <summary>They end now, because in the study's data one wrist's clock runs about a second ahead of the other's.</summary>
    private static readonly ContextSpan[] OtherSpans = [new("last_1s", 4, 0), new("last_10s", 40, 0)];

    /// <summary>The first is the one that the other wrist is compared with.</summary>
    private static readonly ContextSpan[] OwnSpans =
    [
        .. OtherSpans, new("last_3s", 12, 0), new("now", 0, 0), new("around_quarter_s", 1, 1), new("around_1s", 4, 4),
        new("next_1s", 0, 4),
    ];

    private static readonly int SpanLength = WindowHistory.Measures.Length, AffectedAt = OwnSpans.Length * SpanLength;
    private static readonly int ShakeAt = Array.IndexOf(WindowHistory.Measures, "shake");

    private readonly WindowHistory[] _wrists = [new(Side.Left), new(Side.Right)];

    /// <summary>The study's features, named as the columns of a table of windows.</summary>
    public static string[] StudyNames { get; } =
    [
        "ax_mean_mps2", "ay_mean_mps2", "az_mean_mps2", "ax_var_m2ps4", "ay_var_m2ps4", "az_var_m2ps4",
        "norm_mean_mps2", "norm_var_m2ps4", "norm_min_mps2", "norm_max_mps2", "norm_entropy",
    ];

    /// <summary>How many windows a row comes after the window that it describes.</summary>
    public int DelayWindows => set == FeatureSet.Context ? WindowHistory.LookAheadWindows : 0;

    public static string[] Names(FeatureSet set) => set switch
    {
        FeatureSet.Axes => StudyNames[..6],
        FeatureSet.Study => StudyNames,
        _ =>
        [
            .. SpanNames(OwnSpans, ""), "affected",
            "other_present", "shake_over_other", "up_x_over_other", .. SpanNames(OtherSpans, "other_"),
        ],
    };

    /// <summary>A row of <see cref="FeatureSet.Context"/> as it would be without the other wrist's sensor.</summary>
    public static double[] WithoutOtherWrist(double[] row) =>
        [.. row[..(AffectedAt + 1)], .. new double[row.Length - AffectedAt - 1]];

    /// <summary>Moves on by one window. Null is a wrist without a sensor or a signal.</summary>
    public void Add(UseWindow? left, UseWindow? right)
    {
        _wrists[(int)Side.Left].Add(left);
        _wrists[(int)Side.Right].Add(right);
    }

    /// <summary>Describes the window that is <see cref="DelayWindows"/> old. False if there is none.</summary>
    public bool TryFill(Side side, Span<double> row)
    {
        if (_wrists[(int)side].Window(DelayWindows) is not { } window) return false;
        if (set == FeatureSet.Context) FillContext(side, row);
        else FillStudy(window, row);
        return true;
    }

    private void FillStudy(in UseWindow window, Span<double> row)
    {
        (row[0], row[1], row[2]) = window.MeanMps2;
        (row[3], row[4], row[5]) = window.VarianceM2ps4;
        if (set == FeatureSet.Study) (row[6], row[7], row[8], row[9], row[10]) = window.Norm!.Value;
    }

    private void FillContext(Side side, Span<double> row)
    {
        var (own, other) = (_wrists[(int)side], _wrists[(int)side.Opposite()]);
        for (var i = 0; i < OwnSpans.Length; i++) own.Describe(OwnSpans[i], row[(i * SpanLength)..]);
        row[AffectedAt] = side == affectedSide ? 1 : 0;

        var comparison = row[(AffectedAt + 1)..];
        comparison.Clear();
        if (other.Window(DelayWindows) is null) return;

        var others = comparison[3..];
        for (var i = 0; i < OtherSpans.Length; i++) other.Describe(OtherSpans[i], others[(i * SpanLength)..]);
        (comparison[0], comparison[1], comparison[2]) = (1, row[ShakeAt] - others[ShakeAt], row[0] - others[0]);
    }

    private static IEnumerable<string> SpanNames(ContextSpan[] spans, string prefix) =>
        spans.SelectMany(span => WindowHistory.Measures.Select(measure => $"{prefix}{measure}_{span.Name}"));
}
