using Gateway.Motion.Orientation;
using Gateway.Motion.Submovements;

namespace Gateway.Motion.Tests.Submovements;

public class BodyFrameTests
{
    private static readonly Quat FacingEast = Quat.FromAxes(-Vec3.UnitZ, Vec3.UnitY, Vec3.UnitX);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 0.8)]
    [InlineData(0.5, 0)]
    public void Someone_who_faces_east_has_south_to_the_right_however_they_lean(double sidewaysRad, double forwardsRad)
    {
        var sternum = Reading(Quat.FromRotationVector(new(sidewaysRad, forwardsRad, 0)) * FacingEast, isMagnetic: true);
        var forward = BodyFrame.Forward(Reading(Quat.Identity, isMagnetic: true), sternum, null);

        Assert.InRange((BodyFrame.FromEarth(new(2, -1, 3), forward!.Value) - new Vec3(1, 2, 3)).Length, 0, 1e-9);
    }

    [Fact]
    public void Without_a_shared_north_the_frame_needs_a_link_between_the_headings()
    {
        var (wrist, sternum) = (Reading(Quat.Identity, isMagnetic: false), Reading(FacingEast, isMagnetic: true));

        Assert.Null(BodyFrame.Forward(wrist, sternum, null));
        Assert.InRange((Earth.Turn(1).Rotate(BodyFrame.Forward(wrist, sternum, 1)!.Value) - Vec3.UnitX).Length, 0, 1e-9);
    }

    [Fact]
    public void Someone_who_lies_on_their_back_faces_no_direction() =>
        Assert.Null(BodyFrame.Forward(Reading(Quat.Identity, isMagnetic: true), Reading(Quat.Identity, isMagnetic: true), null));

    private static SiteReading Reading(Quat orientation, bool isMagnetic) =>
        new() { IsPresent = true, Orientation = orientation, HeadingIsMagnetic = isMagnetic };
}
