using Gateway.Motion;
using Gateway.Motion.ArmUse;

namespace Gateway.Learning.ArmUse;

/// <summary>Runs a model on both wrists, tick by tick.</summary>
internal sealed class LearnedUse(UseModel model, Side? affectedSide)
{
    private const int LeastWindowsInSecond = 2;

    private readonly UseFeatures _features = new(model.Features, affectedSide);
    private readonly WindowCutter[] _cutters = [.. Sites.Sides.Select(_ => new WindowCutter(model.Features == FeatureSet.Study))];
    private readonly double[] _row = new double[UseFeatures.Names(model.Features).Length];
    private readonly (double Sum, int Windows)[] _scores = new (double, int)[2];
    private readonly bool[] _isOffBody = new bool[2];

    /// <summary><see cref="EndSecond"/> answers for the second before the one that has just ended.</summary>
    public bool LooksAhead => _features.DelayWindows > 0;

    /// <summary>A sensor on the table says nothing about its arm, so the model is not shown it.</summary>
    public void SetOffBody(Side side, bool isOffBody) => _isOffBody[(int)side] = isOffBody;

    public void Update(Moment moment)
    {
        _cutters[(int)Side.Left].Update(moment.Tick, moment[Site.WristLeft]);
        _cutters[(int)Side.Right].Update(moment.Tick, moment[Site.WristRight]);
        if (WindowCutter.EndsWindow(moment.Tick)) EndWindow();
    }

    /// <summary>At the end of the input, each call moves on by a window, so that the look-ahead runs out.</summary>
    public void EndWindow()
    {
        _features.Add(TakeWindow(Side.Left), TakeWindow(Side.Right));
        for (var side = Side.Left; side <= Side.Right; side++)
        {
            if (!_features.TryFill(side, _row)) continue;
            _scores[(int)side].Sum += model.Score(_row, side == affectedSide);
            _scores[(int)side].Windows++;
        }
    }

    /// <summary>Whether the second's windows favour use, on average; null if too few had a signal.</summary>
    public bool? EndSecond(Side side)
    {
        var (sum, windows) = _scores[(int)side];
        _scores[(int)side] = default;
        return windows < LeastWindowsInSecond ? null : sum > 0;
    }

    private UseWindow? TakeWindow(Side side) =>
        _cutters[(int)side].EndWindow() is { } window && !_isOffBody[(int)side] ? window : null;
}
