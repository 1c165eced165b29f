namespace Gateway.Motion.Calibration;

/// <summary>
/// Fits each axis's offset and scale so that every pose reads 1 g, as van Hees and others do (J. Appl. Physiol. 117, 2014).
/// It also follows how well the poses fix each of the six, so that an axis that they do not fix can be left alone.
/// </summary>
internal sealed class GravityFit
{
    // The three offsets, then the three scale errors.
    private const int Unknowns = 6, Scales = 3, Passes = 4;

    /// <summary>Standard deviations before any pose is seen, wide enough for a sensor that is badly off.</summary>
    private const double ExpectedOffsetMps2 = 1, ExpectedScale = 0.04;

    /// <summary>What the model leaves out of a pose: axes that are not square, and temperature.</summary>
    private const double PoseErrorMps2 = 0.03;

    /// <summary>The standard deviations within which an axis is known. It takes poses on both sides of level.</summary>
    private const double KnownOffsetMps2 = 0.06, KnownScale = 0.007;

    private readonly double[] _mean = new double[Unknowns], _covariance = new double[Unknowns * Unknowns];
    private SensorCorrection _best;

    public GravityFit() => Fit([]);

    /// <summary>The fit on the axes that the poses fix, and nothing on the others.</summary>
    public SensorCorrection Supported => new(
        new(IfKnown(0, 0), IfKnown(1, 1), IfKnown(2, 2)),
        new(IfKnown(0, Scales), IfKnown(1, Scales + 1), IfKnown(2, Scales + 2)),
        default);

    /// <summary>Gauss-Newton, with each pass a recursive least squares. Empty poses are skipped.</summary>
    public void Fit(ReadOnlySpan<StillPose> poses)
    {
        _best = default;
        for (var pass = 0; pass < Passes; pass++)
        {
            Array.Clear(_mean);
            Array.Clear(_covariance);
            for (var i = 0; i < Unknowns; i++)
                _covariance[i * Unknowns + i] = Math.Pow(i < Scales ? ExpectedOffsetMps2 : ExpectedScale, 2);
            foreach (var pose in poses)
            {
                if (pose.Moments > 0) Observe(pose.MeanMps2);
            }

            _best = new(new(_mean[0], _mean[1], _mean[2]), new(_mean[3], _mean[4], _mean[5]), default);
        }
    }

    /// <summary>How far a still reading is from 1 g beyond three standard deviations of what the fit expects.</summary>
    public double SurpriseMps2(Vec3 readingMps2)
    {
        Span<double> slopes = stackalloc double[Unknowns], spread = stackalloc double[Unknowns];
        return Math.Abs(ErrorMps2(readingMps2, slopes)) - 3 * Math.Sqrt(VarianceM2ps4(slopes, spread));
    }

    private double IfKnown(int axis, int unknown) =>
        Deviation(axis) < KnownOffsetMps2 && Deviation(Scales + axis) < KnownScale ? _mean[unknown] : 0;

    private double Deviation(int unknown) => Math.Sqrt(_covariance[unknown * Unknowns + unknown]);

    private void Observe(Vec3 readingMps2)
    {
        Span<double> slopes = stackalloc double[Unknowns], spread = stackalloc double[Unknowns];
        var errorMps2 = ErrorMps2(readingMps2, slopes);
        for (var axis = 0; axis < 3; axis++)
        {
            errorMps2 += slopes[axis] * (_mean[axis] - _best.OffsetMps2[axis])
                + slopes[Scales + axis] * (_mean[Scales + axis] - _best.ScaleError[axis]);
        }

        var varianceM2ps4 = VarianceM2ps4(slopes, spread);
        for (var i = 0; i < Unknowns; i++)
        {
            _mean[i] -= spread[i] * errorMps2 / varianceM2ps4;
            for (var j = 0; j < Unknowns; j++) _covariance[i * Unknowns + j] -= spread[i] * spread[j] / varianceM2ps4;
        }
    }

    /// <summary>The corrected size less 1 g, and its slope in each unknown, at the last pass's fit.</summary>
    private double ErrorMps2(Vec3 readingMps2, Span<double> slopes)
    {
        var correctedMps2 = _best.Apply(readingMps2);
        var up = correctedMps2.Normalized();
        for (var axis = 0; axis < 3; axis++)
        {
            slopes[axis] = -up[axis] / (1 + _best.ScaleError[axis]);
            slopes[Scales + axis] = slopes[axis] * correctedMps2[axis];
        }

        return correctedMps2.Length - Units.GravityMps2;
    }

    /// <summary>Of a pose's error. Leaves the covariance times the slopes in <paramref name="spread"/>.</summary>
    private double VarianceM2ps4(ReadOnlySpan<double> slopes, Span<double> spread)
    {
        var varianceM2ps4 = PoseErrorMps2 * PoseErrorMps2;
        for (var i = 0; i < Unknowns; i++)
        {
            spread[i] = 0;
            for (var j = 0; j < Unknowns; j++) spread[i] += _covariance[i * Unknowns + j] * slopes[j];
            varianceM2ps4 += slopes[i] * spread[i];
        }

        return varianceM2ps4;
    }
}
