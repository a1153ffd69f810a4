namespace PointMass.Graph;

/// <summary>One value of a state on the paths of a row.</summary>
/// <param name="Value">The value.</param>
/// <param name="Weight">The slot of the probability that its step's data give it, which is 0 if they rule it out.</param>
/// <param name="Total">
/// The slot of its whole weight times the sum over all later steps. Among its siblings, this is proportional to its probability
/// given the earlier states and all the data.
/// </param>
/// <param name="FirstNext">Where the branches that follow it start.</param>
/// <param name="NextCount">How many there are.</param>
internal readonly record struct Branch(int Value, int Weight, int Total, int FirstNext, int NextCount);

/// <summary>The sum over all paths of a row's states, in slots of a <see cref="WeightGraph"/>. Equal rows share one.</summary>
/// <param name="Terms">Slots that add up to the row's marginal log-likelihood.</param>
/// <param name="Branches">The trellis. The last is a root of no value, which the first state's branches follow.</param>
internal sealed record PathSum(int[] Terms, Branch[] Branches);
