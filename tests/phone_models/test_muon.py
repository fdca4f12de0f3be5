import pytest

torch = pytest.importorskip("torch", reason="needs PyTorch")


def test_steps_are_those_of_pytorchs_own_but_for_its_rounding():
    from phone_models.muon import SinglePrecisionMuon

    moved = []
    for optimiser in (torch.optim.Muon, SinglePrecisionMuon):
        torch.manual_seed(0)
        weights = [torch.zeros(shape, requires_grad=True) for shape in ((16, 48), (48, 16))]
        steps = optimiser(weights, lr=0.01, weight_decay=0.05, adjust_lr_fn="match_rms_adamw")
        for _ in range(3):
            for weight in weights:
                weight.grad = torch.randn_like(weight)
            steps.step()
        moved.append(torch.cat([weight.detach().flatten() for weight in weights]))
    assert (moved[0] - moved[1]).norm() < 0.05 * moved[0].norm()
