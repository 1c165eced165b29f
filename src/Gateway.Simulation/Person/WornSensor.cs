using Gateway.Motion;
using Gateway.Motion.Joints;
using MathNet.Numerics.Distributions;

namespace Gateway.Simulation.Person;

/// <summary>One sensor on the simulated person: where it is, and what it reads there.</summary>
internal sealed class WornSensor
{
    // White noise per sample, and the spread of the offsets between devices, of a consumer IMU.
    private const double AccelerationNoiseMps2 = 0.02, RateNoiseRadps = 0.002, FieldNoiseUt = 0.4;
    private const double AccelerationBiasMps2 = 0.02, RateBiasRadps = 0.004;

    /// <summary>How far the gyroscope's offset wanders in a second: about 0.02°/s in half an hour.</summary>
    private const double RateBiasWalkRadps = 8e-6;
    private const double SkinC = 32, RoomC = 22, CoolingS = 240;

    private static readonly Vec3 EarthFieldUt = new(0, 18, -46);
    private static readonly Vec3 TableFromHipsM = new(0.4, 0, 0.2);

    private readonly PersonSettings _person;
    private readonly Skeleton _skeleton;
    private readonly Random _random;
    private readonly Side _side;
    private readonly Segment _segment;
    private readonly Quat _sensorToSegment;
    private readonly Vec3 _onSegmentM, _accelerationBiasMps2;
    private Vec3 _rateBiasRadps;
    private double _temperatureC = SkinC;

    public WornSensor(PersonSettings person, Site site)
    {
        (_person, _skeleton, _side, _segment) = (person, new(person.HeightM), site.Arm() ?? Side.Right, Segments.Of(site));
        _random = new(unchecked(person.Seed * 7919 + ((int)site + 1) * 104_729_003));
        var askew = Quat.FromAxisAngle(Gaussian(1).Normalized(), person.MountingErrorDeg * Units.RadPerDeg);
        _sensorToSegment = Segments.NominalSensorToSegment(site) * askew;
        _accelerationBiasMps2 = Gaussian(AccelerationBiasMps2 * person.Noise);
        _rateBiasRadps = Gaussian(RateBiasRadps * person.Noise);

        var lengthM = _skeleton.LengthM(_segment);
        _onSegmentM = _segment switch
        {
            Segment.Trunk => new(0.1, 0, 0.8 * lengthM),
            Segment.UpperArm => new(0, -0.045, -0.55 * lengthM),
            Segment.Forearm => new(0, -0.025, -0.9 * lengthM),
            _ => new(0, -0.015, -0.3 * lengthM),
        };
    }

    /// <summary>The sensor's own axes and position in the earth frame. <paramref name="onTable"/> is from 0 to 1.</summary>
    public Placement Place(in BodyPose pose, double onTable)
    {
        Span<Placement> chain = stackalloc Placement[(int)_segment + 1];
        _skeleton.Place(pose.AnglesRad(_side), chain);
        var orientation = _side.Mirror(chain[^1].Orientation) * _sensorToSegment;
        var positionM = _side.Mirror(chain[^1].Locate(_onSegmentM));
        if (onTable > 0)
        {
            orientation = Quat.FromRotationVector(orientation.ToRotationVector() * (1 - onTable));
            positionM = Vec3.Lerp(positionM, TableFromHipsM, onTable);
        }

        var hips = new Placement(Quat.FromAxisAngle(Vec3.UnitZ, pose.FacingRad), pose.HipsM);
        return new(hips.Orientation * orientation, hips.Locate(positionM));
    }

    /// <summary>The reading at the middle one of three placements that are <paramref name="stepS"/> apart.</summary>
    public ImuSample Read(double timeS, double stepS, (Placement Before, Placement Now, Placement After) path, double onTable)
    {
        var toSensor = path.Now.Orientation.Inverse();
        var accelerationMps2 = (path.After.PositionM - path.Now.PositionM * 2 + path.Before.PositionM) / (stepS * stepS);
        var turnRad = (toSensor * path.After.Orientation).ToRotationVector()
            - (toSensor * path.Before.Orientation).ToRotationVector();

        var noise = _person.Noise;
        _rateBiasRadps += Gaussian(RateBiasWalkRadps * Math.Sqrt(stepS) * noise);
        _temperatureC += (double.Lerp(SkinC, RoomC, onTable) - _temperatureC) * stepS / CoolingS;
        return new(
            timeS,
            toSensor.Rotate(accelerationMps2 + Vec3.UnitZ * Units.GravityMps2)
                + _accelerationBiasMps2 + Gaussian(AccelerationNoiseMps2 * noise),
            turnRad / (2 * stepS) + _rateBiasRadps + Gaussian(RateNoiseRadps * noise),
            _person.HasMagnetometer ? toSensor.Rotate(EarthFieldUt) + Gaussian(FieldNoiseUt * noise) : default,
            SampleMarks.Gyroscope | SampleMarks.Temperature | (_person.HasMagnetometer ? SampleMarks.Magnetometer : 0),
            (float)_temperatureC);
    }

    private Vec3 Gaussian(double deviation) =>
        new Vec3(Normal.Sample(_random, 0, 1), Normal.Sample(_random, 0, 1), Normal.Sample(_random, 0, 1)) * deviation;
}
