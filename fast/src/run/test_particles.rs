//! A flow without collisions around a surface, by test particles.

use crate::particles::tracing::Tracer;
use rarefy_model::Model;
use rarefy_statistics::TestParticleRun;

pub struct TestParticles {
    pub run: TestParticleRun,
    tracer: Tracer,
}

impl TestParticles {
    pub fn new(model: Model) -> Self {
        let run = TestParticleRun::new(model);
        Self { tracer: Tracer::new(run.model()), run }
    }

    pub fn step(&mut self) {
        self.run.step(|steps, conditions| self.tracer.trace(steps, conditions));
    }
}
