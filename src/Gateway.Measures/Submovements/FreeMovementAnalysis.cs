using Gateway.Learning.Impairment;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Submovements;

namespace Gateway.Measures.Submovements;

/// <summary>Measures the free-movement task of Oubre 2020 from a stretch of readings.</summary>
internal static class FreeMovementAnalysis
{
    // The task asks for one to two minutes; a little may be lost, and a weak arm may pause.
    private const double LeastMeasuredS = 45, LeastMovingS = 30, MovingMps = 0.03;

    /// <summary>Tremor and fidgeting make elements too, but not this many of this size.</summary>
    private const double SizeableM = 0.02, LeastSizeable = 40;

    private const double BodyFrameShare = 0.9;

    /// <param name="wrist">A reading for each tick.</param>
    /// <param name="sternum">For the same ticks, or empty.</param>
    /// <param name="wristToSternumRad">
    /// Relates the two headings when they are not magnetic; see <see cref="IHeadingLink"/>.
    /// </param>
    public static FreeMovement Measure(
        ReadOnlySpan<SiteReading> wrist, ReadOnlySpan<SiteReading> sternum, double? wristToSternumRad = null)
    {
        var (velocity, cutter, elements) = (new WristVelocity(), new ElementCutter(), new List<Element>());
        var (coverage, runs, movingTicks) = (new VelocityCoverage(), new VelocityRuns(), 0);
        for (var tick = 0; tick < wrist.Length + WristVelocity.DelayTicks; tick++)
        {
            var reading = tick < wrist.Length ? wrist[tick] : default;
            var forward = tick < sternum.Length ? BodyFrame.Forward(reading, sternum[tick], wristToSternumRad) : null;
            var sample = velocity.Update(reading, forward);
            if (tick < WristVelocity.DelayTicks) continue;
            cutter.Update(tick - WristVelocity.DelayTicks, sample, elements);
            coverage.Add(sample);
            runs.Add(sample);
            if (sample.EarthMps.Length > MovingMps) movingTicks++;
        }

        var shortfall = Shortfall(coverage, Grid.TimeS(movingTicks), elements);
        var summary = new FreeMovement
        {
            MovedEnough = shortfall is null,
            Shortfall = shortfall,
            BodyFrame = coverage.BodyFrameS > BodyFrameShare * coverage.MeasuredS,
            MeasuredS = coverage.MeasuredS,
            MovingS = Grid.TimeS(movingTicks),
            ElementCount = elements.Count,
        };
        return shortfall is null
            ? WithFeatures(summary with { Elements = ElementPacking.Pack(elements), Benchmarks = runs.Benchmarks() })
            : summary;
    }

    private static string? Shortfall(VelocityCoverage coverage, double movingS, List<Element> elements)
    {
        if (coverage.MeasuredS < LeastMeasuredS)
        {
            var remedy = coverage.MainGap switch
            {
                null => "Keep going for one to two minutes.",
                ElementGaps.NoGyroscope => "This task needs a wrist sensor with a gyroscope.",
                ElementGaps.Saturated => "The wrist sensor went beyond its range: set a wider one.",
                ElementGaps.Implausible => "The wrist sensor's readings made no sense: check it.",
                _ => "The wrist sensor's signal was lost: check that it is charged and near the gateway.",
            };
            return $"Only {Math.Floor(coverage.MeasuredS)} s could be measured, and {LeastMeasuredS} s are needed. {remedy}";
        }

        if (movingS < LeastMovingS)
            return $"The arm moved for {Math.Floor(movingS)} s, and {LeastMovingS} s are needed. Keep it moving, at any speed.";
        return elements.Count(element => element.DistanceM >= SizeableM) < LeastSizeable
            ? "The movements were too few or too small. Move the hand as far as is comfortable, in all directions."
            : null;
    }

    /// <summary>From the packed elements, so that they are exactly what training will see.</summary>
    private static FreeMovement WithFeatures(FreeMovement summary)
    {
        var elements = ElementPacking.Unpack(summary);
        var (epsilon, members) = HomogeneousSet.Find(elements.Shapes);
        return summary with
        {
            Epsilon = epsilon,
            HomogeneousFraction = Math.Round(members.Average(isMember => isMember ? 1.0 : 0), 3),
            HomogeneousShape = ElementTally.Rounded(HomogeneousSet.Spread(elements.Shapes, members, ofMembers: true).Mean()),
            OutlierShape = ElementTally.Rounded(HomogeneousSet.Spread(elements.Shapes, members, ofMembers: false).Mean()),
            Features = ElementSet.FeatureNames.Zip(elements.Features(members))
                .Where(feature => double.IsFinite(feature.Second))
                .ToDictionary(feature => feature.First, feature => Math.Round(feature.Second, 4)),
        };
    }
}
