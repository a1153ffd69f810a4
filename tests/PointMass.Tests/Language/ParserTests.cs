using PointMass.Data;
using PointMass.Graph;
using PointMass.Language;
using PointMass.Tests.Graph;

namespace PointMass.Tests.Language;

public class ParserTests
{
    [Theory]
    [InlineData("model { s.d ~ dnorm(0, 4) T(0, ) }", 1)]
    [InlineData("\uFEFF# note\r\n/* more\r\n */ model;\r{\r\n\ts.d\u00A0~ dnorm(0,\n4)\nT(0,);\n};\n", 5)]
    [InlineData("var s.d, unused[3];\nmodel {\n s.d ~ dnorm(0, tau) I(0, ) }\ndata { tau = 4 }", 3)]
    [InlineData("library(nimble) # it's {\ncode <- nimbleCode({\n s.d ~ T(dnorm(0, sd = 0.5), 0, Inf)\n})\nfit$x <- 'a'", 3)]
    [InlineData("code <- nimble::nimbleCode(code = {\n for (i in 1:1)\n s.d ~ T(dnorm(var = 0.25, mean = 0), 0, ) })", 3)]
    [InlineData(
        "inits <- function() { list(a = 1) }\nlm(y ~ dose)\nmodel <- function()\n{ s.d ~ dnorm(0, 4);T(0, ) }\njags(model)", 4)]
    [InlineData("m <- function() { s.d ~ dnorm(0, 4) %_% T(0, ) }", 1)]
    [InlineData(
        "data <- read.csv(\"model.csv\")\nsink('m.txt')\ncat(\"\n# the user's \\\"note\\\"\n"
        + "model {\n s.d ~ dnorm(0, 4) T(0, )\n}\n\", fill = TRUE)",
        6)]
    [InlineData("main <- function() {\n text <- 'model { # note\\n\\ts.d ~ dnorm(0, 4) T(0, ) }'\n}", 2)]
    [InlineData("text <- r\"(model { s.d ~ dnorm(0, 4) T(0, ) # \"a\"\n})\"", 1)]
    [InlineData("It's `r 1`.\n```{r}\nx <- 1\n```\nDon't.\n```{r a}\nnimbleCode({ s.d ~ T(dnorm(0, 4), 0, ) })\n```\n", 7)]
    [InlineData("```\r\nmodel { a <- 1 }\r\n```\r\n```{r}\r\ncat('model { s.d ~ dnorm(0, 4) T(0, ) }')\r\n```\r\n", 5)]
    [InlineData("# The user's model\n```jags\nmodel { s.d ~ dnorm(0, 4) T(0, ) }\n```\nThat's all.", 3)]
    [InlineData("model { if (1 > 2) { s.d ~ dnrom(absent) } else if (0) s.d <- 1 else s.d ~ dnorm(0, 4) T(0, ) }", 1)]
    public void Every_way_of_writing_a_model_gives_the_same_node_on_its_own_line(string text, int line)
    {
        var graph = Unroller.Unroll(Parser.Parse(text, "m.R"), new DataCatalog());
        var node = graph.Nodes[graph.Node("s.d")];

        Assert.Equal([0, 4, 0], node.Arguments.Select(argument => argument.Value));
        Assert.StartsWith($"m.R:{line}:", node.Origin!.Place);
    }

    [Fact]
    public void T_and_I_may_name_variables()
    {
        var graph = TestModel.Unroll("a ~ dnorm(0, 1)\nT <- 2\nb ~ dnorm(0, 1); I[T] ~ dpois(T)");

        Assert.Equal(NodeKind.Unknown, graph.Nodes[graph.Node("I[2]")].Kind);
    }

    [Fact]
    public void An_error_shows_its_line_with_a_caret() => Assert.Equal(
        "m.bug:2:17: expected ',' or ')' in the arguments of 'dnorm' on line 2, but found '1'.\n"
        + "  x ~ dnorm(0 1)\n              ^",
        Assert.Throws<InputException>(() => Parser.Parse("model {\n\t   x ~ dnorm(0 1)\n}", "m.bug")).Message);

    [Theory]
    [InlineData("", "1:1", "expected 'model {', but found the end of the model")]
    [InlineData("year,y\n1871,1120", "1:1", "expected 'model {', but found 'year'")]
    [InlineData("model x ~ dexp(1)", "1:7", "expected '{' to open the block")]
    [InlineData("model {\n for (t in 1:2) {\n}", "1:7", "this '{' is never closed")]
    [InlineData("model { } }", "1:11", "found '}' after the end of the model")]
    [InlineData("model { } model { }", "1:11", "only one model block")]
    [InlineData("model { } list(n = 3)", "1:11", "Move each list to a file of its own")]
    [InlineData("a <- 'model { }'\nb <- function() { x ~ dexp(1) }", "2:17", "more than one model (lines 1 and 2)")]
    [InlineData("model { 1 <- x }", "1:9", "expected a statement")]
    [InlineData("model { x + 1 }", "1:11", "expected '~' or '<-' after 'x', but found '+'")]
    [InlineData("model { x ~ 1 }", "1:13", "expected a law")]
    [InlineData("model { x ~ dnorm }", "1:19", "expected '(' after 'dnorm'")]
    [InlineData("model { x <- (1 + 2 }", "1:21", "expected ')' to close the '(' on line 1")]
    [InlineData("model { x[1 <- 2 }", "1:13", "expected ']' to close the '[' on line 1")]
    [InlineData("model { x <- * 2 }", "1:14", "expected a number, a name or '('")]
    [InlineData("model { x <- 1 < 2 < 3 }", "1:20", "comparisons cannot be chained")]
    [InlineData("model { x <- 2y }", "1:14", "this is not a number")]
    [InlineData("model { for (t = 1:2) { } }", "1:16", "expected 'in'")]
    [InlineData("model { while (a) x <- 1 }", "1:9", "'while' is not supported")]
    [InlineData("model { x <- if (a) 1 }", "1:23", "expected 'else'")]
    [InlineData("model { log(x) ~ dnorm(0, 1) }", "1:9", "a link function left of '~' is not supported")]
    [InlineData("model { x ~ dexp(1) C(1, ) }", "1:21", "censoring with C(,) is not supported")]
    [InlineData("model { x ~ dexp(1) T(1) }", "1:24", "expected ',' between the bounds of T(lower, upper)")]
    [InlineData("model { x <- 'a' }", "1:14", "a model cannot hold text in quotes")]
    [InlineData("model { x <- a$b }", "1:15", "'$' has no meaning")]
    [InlineData("model { x <- 1 \u2212 2 }", "1:16", "typographic dash")]
    [InlineData("model { x \u223C dexp(1) }", "1:11", "typographic tilde")]
    [InlineData("model { \0 }", "1:9", "the character U+0000")]
    [InlineData("model { /* x }", "1:9", "this comment has no closing '*/'")]
    public void Bad_syntax_is_refused_at_its_place(string text, string place, string cause)
    {
        string message = Assert.Throws<InputException>(() => Parser.Parse(text, "m.bug")).Message;

        Assert.StartsWith($"m.bug:{place}: ", message);
        Assert.Contains(cause, message);
    }
}
